package io.simplexq.model.theory.paper.select;

import io.simplexq.model.distribution.Distribution;
import io.simplexq.model.theory.queue.Mg1;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/** The linear program that spreads the load: the most weight that overloads no node. */
final class LoadBalancingProgram {
  /**
   * A limit on the total weight, which keeps the program bounded where a set takes no time at all.
   */
  private static final double MOST_WEIGHT = 1e6;

  private LoadBalancingProgram() {}

  /**
   * Weights that make the busiest node least busy, scaled so that its load is 1. So the traffic can
   * be stable just when they add up to more than 1.
   *
   * @param usable the recovery sets that may have weight
   */
  static double[] solve(SelectOneModel select, double hotRate, double coldRate, BitSet usable) {
    int count = select.sets[0].length;
    List<Distribution> services = select.system.services();
    double[][] loads = new double[services.size() + 1][count];
    double[] gains = new double[count];
    double[] units = new double[count];
    for (int set : usable.stream().toArray()) {
      double[] only = new double[count];
      only[set] = 1;
      double[] rates = select.nodeRates(only, hotRate, coldRate);
      Arrays.setAll(
          rates, node -> Mg1.times(rates[node], services.get(node).mean()) / select.slots);
      // Each weight is counted in units of the most it could be alone, to keep the numbers near 1.
      units[set] = Math.min(MOST_WEIGHT, 1 / Arrays.stream(rates).max().orElseThrow());
      loads[services.size()][set] = units[set] / MOST_WEIGHT;
      for (int node = 0; node < rates.length; node++) {
        loads[node][set] = rates[node] * units[set];
      }
    }
    double largest = Arrays.stream(units).max().orElseThrow();
    Arrays.setAll(gains, set -> units[set] / largest);
    double[] solution = LinearProgram.maximize(gains, loads);
    return IntStream.range(0, count)
        .mapToDouble(i -> Math.max(0, solution[i]) * units[i])
        .toArray();
  }
}
