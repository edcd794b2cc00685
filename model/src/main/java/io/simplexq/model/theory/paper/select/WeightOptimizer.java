package io.simplexq.model.theory.paper.select;

import static io.simplexq.model.theory.paper.select.SelectOneModel.normalized;

import io.simplexq.model.distribution.Distribution;
import io.simplexq.model.system.StorageSystem;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.hipparchus.analysis.UnivariateFunction;
import org.hipparchus.analysis.solvers.BrentSolver;

/** Chooses select-one's weights. */
public final class WeightOptimizer {
  /** Leaves a node that only cold reads use just short of full. */
  private static final double COLD_MARGIN = 1 + 1e-7;

  /** A limit on the total weight, which bounds the program where a set takes no time at all. */
  private static final double MOST_WEIGHT = 1e6;

  private final StorageSystem system;
  private final SelectOneModel select;
  private final int setCount;

  public WeightOptimizer(StorageSystem system, int slots) {
    this.system = system;
    select = new SelectOneModel(system, slots);
    setCount = system.weights().size();
  }

  /** The weights with the least mean over all requests, or the widest if none has a finite one. */
  public List<Double> optimal() {
    BitSet usable =
        setsWith(system.totalRate() > 0 ? Distribution::secondMoment : Distribution::mean);
    if (usable.isEmpty()) {
      return widest();
    }
    double[] safest = normalized(balanced(system.hotRate(), system.coldRate(), usable));
    double mean = select.overallMeanLatency(safest);
    if (mean == 0 || Double.isInfinite(mean)) {
      return mean == 0 ? listOf(safest) : widest();
    }
    // Searching over square roots keeps the weights positive, but cannot move one off 0.
    double[] roots = new double[safest.length];
    double floor = 0.5 / safest.length;
    do {
      for (int set : usable.stream().toArray()) {
        roots[set] = Math.sqrt(safest[set] + floor);
      }
      floor /= 4;
    } while (select.overallMeanLatency(squares(roots)) > 2 * mean && floor > 0);
    double[] best =
        squares(
            BfgsMinimizer.minimize(at -> Math.log(select.overallMeanLatency(squares(at))), roots));
    double[] tidy = normalized(Arrays.stream(best).map(w -> w < 1e-6 ? 0 : w).toArray());
    Comparator<double[]> byMean = Comparator.comparingDouble(select::overallMeanLatency);
    return listOf(Collections.min(List.of(tidy, best, safest), byMean));
  }

  /** The weights with the highest hot capacity, of those that keep cold reads stable if any do. */
  public List<Double> widest() {
    double[] alone = widestWithoutCold();
    if (system.totalColdRate() == 0) {
      return listOf(alone);
    }
    double coldRate = system.coldRate() * COLD_MARGIN;
    BitSet usable = setsWith(Distribution::mean);
    UnivariateFunction overload =
        hot -> 1 / Arrays.stream(balanced(hot, coldRate, usable)).sum() - 1;
    if (usable.isEmpty() || overload.value(0) >= 0) {
      double[] systematic = only(0);
      boolean wider =
          select.capacity(systematic, system.coldRate())
              > select.capacity(alone, system.coldRate());
      return listOf(wider ? systematic : alone);
    }
    double ceiling = select.capacity(alone, 0);
    double top = Double.isFinite(ceiling) ? ceiling : 1e9 * coldRate;
    double hot =
        overload.value(top) <= 0
            ? top
            : new BrentSolver(1e-9, 1e-14 * top, 1e-10).solve(500, overload, 0, top);
    return listOf(normalized(balanced(hot, coldRate, usable)));
  }

  /**
   * Weights on the usable sets that make the busiest node least busy, by a linear program. They are
   * scaled so that its load is 1, and so the traffic can be stable just when they add up to more
   * than 1.
   */
  private double[] balanced(double hotRate, double coldRate, BitSet usable) {
    int nodes = system.code().nodes();
    double[][] loads = new double[nodes + 1][setCount];
    double[] units = new double[setCount];
    for (int set : usable.stream().toArray()) {
      double[] alone = select.nodeLoads(only(set), hotRate, coldRate);
      // Each weight is counted in units of the most it could be alone, to keep the numbers near 1.
      units[set] = Math.min(MOST_WEIGHT, 1 / Arrays.stream(alone).max().orElseThrow());
      loads[nodes][set] = units[set] / MOST_WEIGHT;
      for (int node = 0; node < nodes; node++) {
        loads[node][set] = alone[node] * units[set];
      }
    }
    double largest = Arrays.stream(units).max().orElseThrow();
    double[] gains = Arrays.stream(units).map(unit -> unit / largest).toArray();
    double[] weights = LinearProgram.maximize(gains, loads);
    Arrays.setAll(weights, set -> Math.max(0, weights[set]) * units[set]);
    return weights;
  }

  /** The sets are disjoint, so each gets a share in proportion to what fills its slowest node. */
  private double[] widestWithoutCold() {
    double[] slowest = new double[setCount];
    Arrays.setAll(
        slowest,
        set -> select.chosenShare(set) * worst(system.hotSymbol(), set, Distribution::mean));
    double least = Arrays.stream(slowest).min().orElseThrow();
    return normalized(
        Arrays.stream(slowest).map(mean -> mean == least ? 1 : least / mean).toArray());
  }

  /** The sets on whose nodes a moment is finite, for the hot symbol and any cold ones in use. */
  private BitSet setsWith(ToDoubleFunction<Distribution> moment) {
    BitSet usable = new BitSet();
    usable.set(0, setCount);
    for (int symbol = 0; symbol < select.sets.length; symbol++) {
      boolean isRead = symbol == system.hotSymbol() || system.coldRate() > 0;
      for (int set = 0; set < setCount; set++) {
        if (isRead && Double.isInfinite(worst(symbol, set, moment))) {
          usable.clear(set);
        }
      }
    }
    return usable;
  }

  private double worst(int symbol, int set, ToDoubleFunction<Distribution> moment) {
    return Arrays.stream(select.sets[symbol][set])
        .mapToObj(system.services()::get)
        .mapToDouble(moment)
        .max()
        .orElseThrow();
  }

  private double[] only(int set) {
    double[] weights = new double[setCount];
    weights[set] = 1;
    return weights;
  }

  private static List<Double> listOf(double[] weights) {
    return Arrays.stream(weights).boxed().toList();
  }

  private static double[] squares(double[] roots) {
    return normalized(Arrays.stream(roots).map(root -> root * root).toArray());
  }
}
