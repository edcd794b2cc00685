package io.simplexq.model.theory.paper;

import io.simplexq.model.distribution.Distribution;
import io.simplexq.model.system.StorageSystem;
import io.simplexq.model.theory.query.Estimate;
import io.simplexq.model.theory.query.Query;
import io.simplexq.model.theory.queue.Mg1;
import io.simplexq.model.theory.queue.QuadratureGrid;
import io.simplexq.model.theory.queue.QueueMix;
import io.simplexq.model.theory.queue.RandomTime;
import java.util.Arrays;
import java.util.List;

/**
 * Hot reads under fairness-first, as if each found the cold nodes in their steady state. A group
 * with a cold node helps if that node is idle and finishes before its next cold read arrives.
 */
public final class LowTraffic {
  private LowTraffic() {}

  public static Estimate estimate(Query query) {
    if (!query.hasColdTraffic()) {
      return FairnessBounds.lower(query);
    }
    StorageSystem system = query.system();
    QuadratureGrid grid = QuadratureGrid.over(system.services());
    RandomTime always = RandomTime.race(FairnessBounds.privateSets(query));
    double[] tail = grid.sample(always.tail());
    List<Integer> coldNodes = FairnessBounds.coldNodes(query);
    for (int[] set : system.code().recoverySets(system.hotSymbol())) {
      for (int i = 0; i < set.length; i++) {
        if (coldNodes.contains(set[i])) {
          List<Distribution> pair = query.services(set);
          double[] group = groupTail(grid, pair.get(i), pair.get(1 - i), system.coldRate());
          Arrays.setAll(tail, point -> tail[point] * group[point]);
        }
      }
    }
    Mg1 queue =
        new Mg1(
            new RandomTime(grid.function(tail), always.tailIndex(), system.services()),
            system.hotRate());
    return Estimate.of(queue.meanLatency(), new QueueMix().add(queue, 1)::percentiles);
  }

  private static double[] groupTail(
      QuadratureGrid grid, Distribution cold, Distribution peer, double rate) {
    double idle = Math.max(0, 1 - rate * cold.mean());
    double[] finished = grid.partialMeans(cold, seconds -> Math.exp(-rate * seconds));
    double[] tail = grid.sample(peer::tail);
    Arrays.setAll(tail, point -> Math.max(0, 1 - idle * finished[point] * (1 - tail[point])));
    return tail;
  }
}
