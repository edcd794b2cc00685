package io.simplexq.model.theory.paper;

import io.simplexq.model.distribution.Distribution;
import io.simplexq.model.system.Moments;
import io.simplexq.model.theory.query.Query;
import io.simplexq.model.theory.queue.QuadratureGrid;
import io.simplexq.model.theory.queue.RandomTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The moments of the paper's S_j, the service time of a request that starts with a lead in j
 * groups. They come from the tail: the closed forms are alternating sums that cancel for large t.
 */
public record StartTypes(List<Moments> moments) {
  public static StartTypes of(Query query) {
    return query.once("start types", StartTypes.class, () -> of(query.hotSets()));
  }

  /** Where groups differ, each of the j counts as their geometric mean. */
  private static StartTypes of(List<List<Distribution>> sets) {
    RandomTime slowStart = RandomTime.race(sets);
    RandomTime fastStart = RandomTime.race(sets, StartTypes::lagging);
    QuadratureGrid grid = QuadratureGrid.over(slowStart.parts());
    double[] slow = grid.sample(slowStart.tail());
    double[] fast = grid.sample(fastStart.tail());
    List<Moments> moments = new ArrayList<>();
    double[] tail = new double[slow.length];
    for (int j = 0; j < sets.size(); j++) {
      double led = j / (sets.size() - 1.0);
      Arrays.setAll(tail, i -> slow[i] == 0 ? 0 : slow[i] * Math.pow(fast[i] / slow[i], led));
      moments.add(grid.moments(tail, slowStart.tailIndex()));
    }
    return new StartTypes(moments);
  }

  /** The time of the node that is left; each is that node in proportion to its typical time. */
  private static RandomTime lagging(List<Distribution> set) {
    Distribution one = set.get(0);
    Distribution other = set.get(set.size() - 1);
    double both = one.typicalSeconds() + other.typicalSeconds();
    if (one.equals(other) || both == 0) {
      return RandomTime.of(one);
    }
    double share = one.typicalSeconds() / both;
    double tailIndex = Math.min(one.tailIndex(), other.tailIndex());
    return RandomTime.of(one)
        .with(RandomTime.of(other), (p, q) -> share * p + (1 - share) * q, tailIndex);
  }

  /** The paper's E[Ŝ]: the plain average of the E[S_j]. */
  double averageMean() {
    return moments.stream().mapToDouble(Moments::mean).average().orElseThrow();
  }
}
