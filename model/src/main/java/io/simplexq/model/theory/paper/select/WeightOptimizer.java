package io.simplexq.model.theory.paper.select;

import io.simplexq.model.distribution.Distribution;
import io.simplexq.model.system.StorageSystem;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.hipparchus.analysis.UnivariateFunction;
import org.hipparchus.analysis.solvers.BrentSolver;

/** Chooses select-one's weights. */
public final class WeightOptimizer {
  /** Leaves a node that only cold reads use just short of full. */
  private static final double COLD_MARGIN = 1 + 1e-7;

  private WeightOptimizer() {}

  /** The weights with the least mean over all requests, or the widest if none has a finite one. */
  public static double[] optimal(SelectOneModel select) {
    StorageSystem system = select.system;
    BitSet usable =
        setsWith(select, system.totalRate() > 0 ? Distribution::secondMoment : Distribution::mean);
    if (usable.isEmpty()) {
      return widest(select);
    }
    double[] safest =
        SelectOneModel.normalized(
            LoadBalancingProgram.solve(select, system.hotRate(), system.coldRate(), usable));
    double mean = select.overallMeanLatency(safest);
    if (mean == 0 || Double.isInfinite(mean)) {
      return mean == 0 ? safest : widest(select);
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
    double[] tidy =
        SelectOneModel.normalized(Arrays.stream(best).map(w -> w < 1e-6 ? 0 : w).toArray());
    return Collections.min(
        List.of(tidy, best, safest), Comparator.comparingDouble(select::overallMeanLatency));
  }

  /**
   * The weights with the highest hot capacity, among those that keep cold reads stable if any do.
   */
  public static double[] widest(SelectOneModel select) {
    double[] alone = widestWithoutCold(select);
    double ceiling =
        new SelectOneModel(select.system.withRates(0, 0), select.slots).capacity(alone);
    double coldRate = select.system.coldRate() * COLD_MARGIN;
    if (select.system.totalColdRate() == 0) {
      return alone;
    }
    BitSet usable = setsWith(select, Distribution::mean);
    UnivariateFunction overload =
        hot ->
            1 / Arrays.stream(LoadBalancingProgram.solve(select, hot, coldRate, usable)).sum() - 1;
    if (usable.isEmpty() || overload.value(0) >= 0) {
      double[] systematic = Arrays.copyOf(new double[] {1}, alone.length);
      return select.capacity(systematic) > select.capacity(alone) ? systematic : alone;
    }
    double top = Double.isFinite(ceiling) ? ceiling : 1e9 * coldRate;
    double hot =
        overload.value(top) <= 0
            ? top
            : new BrentSolver(1e-9, 1e-14 * top, 1e-10).solve(500, overload, 0, top);
    return SelectOneModel.normalized(LoadBalancingProgram.solve(select, hot, coldRate, usable));
  }

  /**
   * The sets are disjoint, so each takes a share in proportion to the reads that fill its slowest
   * node.
   */
  private static double[] widestWithoutCold(SelectOneModel select) {
    double[] slowest =
        IntStream.range(0, select.sets[0].length)
            .mapToDouble(
                set ->
                    select.chosenShare(set)
                        * worst(select, select.system.hotSymbol(), set, Distribution::mean))
            .toArray();
    double least = Arrays.stream(slowest).min().orElseThrow();
    return SelectOneModel.normalized(
        Arrays.stream(slowest).map(mean -> mean == least ? 1 : least / mean).toArray());
  }

  /** The sets on whose nodes a moment is finite, for the hot symbol and any cold ones in use. */
  private static BitSet setsWith(SelectOneModel select, ToDoubleFunction<Distribution> moment) {
    BitSet usable = new BitSet();
    usable.set(0, select.sets[0].length);
    for (int symbol = 0; symbol < select.sets.length; symbol++) {
      boolean isRead = symbol == select.system.hotSymbol() || select.system.coldRate() > 0;
      for (int set = 0; set < select.sets[symbol].length; set++) {
        if (isRead && Double.isInfinite(worst(select, symbol, set, moment))) {
          usable.clear(set);
        }
      }
    }
    return usable;
  }

  private static double worst(
      SelectOneModel select, int symbol, int set, ToDoubleFunction<Distribution> moment) {
    return Arrays.stream(select.sets[symbol][set])
        .mapToObj(select.system.services()::get)
        .mapToDouble(moment)
        .max()
        .orElseThrow();
  }

  private static double[] squares(double[] roots) {
    return SelectOneModel.normalized(Arrays.stream(roots).map(root -> root * root).toArray());
  }
}
