package io.simplexq.model.theory.paper;

import io.simplexq.model.distribution.Distribution;
import io.simplexq.model.theory.query.Estimate;
import io.simplexq.model.theory.query.Query;
import io.simplexq.model.theory.queue.Mg1;
import io.simplexq.model.theory.queue.RandomTime;
import java.util.List;

/**
 * Replicate-to-all, if every request started with a lead in every group. One node of each group
 * always starts its copy afresh when the request before is complete, so with one symbol this is a
 * lower bound for any distribution. Of two unequal nodes it takes the one likelier to be done.
 */
public final class FastStart {
  private FastStart() {}

  public static Estimate estimate(Query query) {
    return Estimate.of(queue(query).meanLatency());
  }

  public static Mg1 queue(Query query) {
    return new Mg1(RandomTime.race(query.hotSets(), FastStart::quicker), query.system().hotRate());
  }

  private static RandomTime quicker(List<Distribution> set) {
    return set.stream()
        .distinct()
        .map(RandomTime::of)
        .reduce((a, b) -> a.with(b, Math::min, Math.max(a.tailIndex(), b.tailIndex())))
        .orElseThrow();
  }
}
