package io.simplexq.model.theory;

import io.simplexq.model.system.Moments;
import io.simplexq.model.system.StorageSystem;
import io.simplexq.model.theory.queue.Mg1;
import io.simplexq.model.theory.queue.RandomTime;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Replicate-to-all, if no node could start a request before all earlier ones were complete. No copy
 * starts later than that in truth, so it is an upper bound for any nodes and any mix of symbols.
 */
final class SplitMerge {
  private SplitMerge() {}

  static Estimate estimate(Query query) {
    StorageSystem system = query.system();
    if (query.isOneStream()) {
      return Estimate.of(query.queue(query.hotSets(), system.totalRate()));
    }
    List<Moments> races = races(query);
    double race = query.symbols().stream().mapToDouble(symbol -> races.get(symbol).mean()).sum();
    return Estimate.of(
        race / query.symbols().size() + Mg1.meanWait(service(query), system.totalRate()));
  }

  /** The moments of the race of an arbitrary request, in a system that has traffic. */
  static Moments service(Query query) {
    StorageSystem system = query.system();
    double[] shares = new double[system.code().symbols()];
    Arrays.setAll(shares, symbol -> system.rate(symbol) / system.totalRate());
    return Mg1.mix(shares, races(query));
  }

  private static List<Moments> races(Query query) {
    return IntStream.range(0, query.system().code().symbols())
        .mapToObj(query::sets)
        .map(sets -> query.cache().once(sets, Moments.class, () -> RandomTime.race(sets).moments()))
        .toList();
  }
}
