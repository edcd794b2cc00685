package io.simplexq.model.theory.queue;

import io.simplexq.model.distribution.Distribution;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The latency of the M/G/1 requests that wait, up to some time. The wait is a geometric sum of
 * residual service times. Each is shared among three lattice points so as to keep its first two
 * moments, so the error does not grow with the load, and Panjer's recursion adds them up.
 */
final class WaitLattice {
  private static final int STEPS = 1024;
  private static final int CELLS = STEPS + 2;

  private final double step;
  private final double load;

  /** The service time's tail, averaged over each cell. */
  private final double[] serviceTail = new double[CELLS + 1];

  /** The probability that a request waits, and for so many steps. */
  private final double[] waits = new double[CELLS];

  WaitLattice(RandomTime service, double rate, double load, double endSeconds) {
    this.step = endSeconds / STEPS;
    this.load = load;
    double[] residual = new double[CELLS + 2];
    QuadratureGrid grid = grid(service.parts());
    for (int point = 0; point < grid.points.length; point++) {
      if (grid.weights[point] > 0) {
        double steps = grid.points[point] / step;
        double area = grid.weights[point] * service.tailAt(grid.points[point]);
        serviceTail[(int) steps] += area / step;
        int nearest = Math.max(1, (int) (steps + 0.5));
        double past = steps - nearest;
        residual[nearest - 1] += rate * area * past * (past - 1) / 2;
        residual[nearest] += rate * area * (1 - past * past);
        residual[nearest + 1] += rate * area * past * (past + 1) / 2;
      }
    }
    for (int k = 0; k < CELLS; k++) {
      double sum = k == 0 ? 1 - load : 0;
      for (int i = 1; i <= k; i++) {
        sum += residual[i] * waits[k - i];
      }
      waits[k] = sum / (1 - residual[0]);
    }
    waits[0] -= 1 - load;
  }

  /** Pr{the request waits, and its latency &gt; seconds}. */
  double tail(double seconds) {
    double position = seconds / step - 0.5;
    int cell = (int) position;
    return tailInMiddleOf(cell) * (cell + 1 - position)
        + tailInMiddleOf(cell + 1) * (position - cell);
  }

  private double tailInMiddleOf(int cell) {
    double tail = load;
    for (int i = 0; i <= cell; i++) {
      tail -= waits[i] * (1 - serviceTail[cell - i]);
    }
    return tail;
  }

  private QuadratureGrid grid(List<Distribution> parts) {
    double end = CELLS * step;
    double[] smooth = Panels.edges(parts);
    double[] cells = IntStream.rangeClosed(0, CELLS).mapToDouble(i -> i * step).toArray();
    double[] within = Arrays.stream(smooth).filter(edge -> edge < end).toArray();
    double[] beyond = Panels.doublings(smooth[smooth.length - 1], end);
    return new QuadratureGrid(Panels.merge(cells, within, beyond), parts);
  }
}
