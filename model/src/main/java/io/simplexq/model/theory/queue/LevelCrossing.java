package io.simplexq.model.theory.queue;

import io.simplexq.model.cache.RecentResults;
import io.simplexq.model.distribution.Distribution;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;

/**
 * Finds a node's unfinished work W by counting crossings of each level x. The work falls through x
 * at the rate of its density, and a copy of service time V lifts it past x if W ≤ x &lt; W + V.
 * Within a cell the density is taken as constant. Immutable.
 */
public final class LevelCrossing {
  private static final RecentResults<Distribution, LevelCrossing> RECENT = new RecentResults<>(8);

  /**
   * The time W + V at which a copy would reply.
   *
   * @param idle Pr{W = 0}
   */
  public record ReplyTime(double idle, DoubleUnaryOperator tail) {}

  private final Distribution service;
  private final TimeCells cells;

  /** By cell, the integral of Pr{V &gt; x} over it. */
  private final double[] fromIdle;

  /** By cell, and by the same or an earlier one that holds W, that of Pr{W ≤ x &lt; W + V}. */
  private final double[][] fromCell;

  private LevelCrossing(Distribution service) {
    this.service = service;
    cells = new TimeCells(service);
    fromIdle = new double[cells.count()];
    Arrays.setAll(fromIdle, cell -> cells.integral(service::tail, cell));
    fromCell = new double[cells.count()][];
    double[] once = new double[cells.count() + 1];
    double[] twice = new double[cells.count() + 1];
    for (int cell = cells.count() - 1; cell >= 0; cell--) {
      once[cell] = once[cell + 1] + fromIdle[cell];
      twice[cell] = twice[cell + 1] + cells.width(cell) * (once[cell] + once[cell + 1]) / 2;
    }
    double[] below = twiceIntegratedTails(0, once, twice);
    for (int cell = 0; cell < cells.count(); cell++) {
      double[] above = twiceIntegratedTails(cell + 1, once, twice);
      fromCell[cell] = new double[cell + 1];
      for (int from = 0; from <= cell; from++) {
        double area = (below[from + 1] - below[from]) - (above[from + 1] - above[from]);
        fromCell[cell][from] = Math.max(0, area / cells.width(from));
      }
      below = above;
    }
  }

  /** For a service time with a finite mean. */
  public static LevelCrossing of(Distribution service) {
    return RECENT.get(service, () -> new LevelCrossing(service));
  }

  public TimeCells cells() {
    return cells;
  }

  /** The service's tail, integrated twice from above, at the distance from each edge to one. */
  private double[] twiceIntegratedTails(int edge, double[] once, double[] twice) {
    double[] values = new double[edge + 2];
    int cell = 0;
    for (int from = edge; from >= 0; from--) {
      double distance = cells.edges[edge] - cells.edges[from];
      while (cells.edges[cell + 1] < distance) {
        cell++;
      }
      double rest = cells.edges[cell + 1] - distance;
      double tail = fromIdle[cell] / cells.width(cell);
      values[from] = twice[cell + 1] + rest * (once[cell + 1] + rest * tail / 2);
    }
    values[edge + 1] = edge < cells.count() ? twice[0] + cells.width(edge) * once[0] : 0;
    return values;
  }

  /** The M/G/1 queue. Empty if the work grows without end. */
  public Optional<ReplyTime> servingAll(double rate) {
    return droppingWaiting(rate, cells.sample(seconds -> rate));
  }

  /**
   * A node that serves in full each copy that it starts.
   *
   * @param idleRate the copies a second that arrive
   * @param wantedRates by cell, those of them that are still wanted so long after they arrive
   */
  public Optional<ReplyTime> droppingWaiting(double idleRate, double[] wantedRates) {
    return solve(idleRate, wantedRates, cells.sample(seconds -> 1));
  }

  /** A node that aborts a copy as soon as it is not wanted. */
  public Optional<ReplyTime> aborting(double[] wantedRates) {
    return solve(1, cells.sample(seconds -> 1), wantedRates);
  }

  /** A crossing is weighted by where the copy starts, and by the level that it crosses. */
  private Optional<ReplyTime> solve(double atIdle, double[] atStart, double[] atLevel) {
    double[] masses = new double[cells.count()];
    double[] starts = new double[cells.count()];
    double total = 1;
    for (int cell = 0; cell < masses.length; cell++) {
      double within = atLevel[cell] * atStart[cell] * fromCell[cell][cell];
      masses[cell] =
          atLevel[cell] * (atIdle * fromIdle[cell] + lifted(starts, cell)) / (1 - within);
      starts[cell] = masses[cell] * atStart[cell];
      total += masses[cell];
      if (within >= 1 || !Double.isFinite(total)) {
        return Optional.empty();
      }
    }
    double idle = 1 / total;
    return Optional.of(reply(idle, Arrays.stream(masses).map(mass -> mass * idle).toArray()));
  }

  /** The reply after a wait that is known by its tail. */
  ReplyTime after(DoubleUnaryOperator waitTail) {
    double[] tails = Arrays.stream(cells.edges).map(waitTail).toArray();
    double[] masses = new double[cells.count()];
    Arrays.setAll(masses, cell -> tails[cell] - tails[cell + 1]);
    return reply(1 - tails[0], masses);
  }

  /** Copies that do not wait are kept apart, so that the service's atoms stay exact. */
  private ReplyTime reply(double idle, double[] masses) {
    double[] waited = new double[masses.length];
    double above = 0;
    for (int cell = masses.length - 1; cell >= 0; cell--) {
      waited[cell] = above + masses[cell] / 2 + lifted(masses, cell) / cells.width(cell);
      above += masses[cell];
    }
    return new ReplyTime(
        idle,
        seconds ->
            seconds < 0
                ? 1
                : Math.min(1, idle * service.tail(seconds) + cells.interpolate(waited, seconds)));
  }

  private double lifted(double[] masses, int cell) {
    double[] row = fromCell[cell];
    double sum = 0;
    for (int from = 0; from < row.length; from++) {
      sum += masses[from] * row[from];
    }
    return sum;
  }
}
