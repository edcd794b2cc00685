package io.simplexq.model.theory.paper;

import io.simplexq.model.distribution.Distribution;
import io.simplexq.model.distribution.Exponential;
import io.simplexq.model.system.Kind;
import io.simplexq.model.theory.paper.select.SelectOneModel;
import io.simplexq.model.theory.query.Estimate;
import io.simplexq.model.theory.query.Query;
import java.util.List;

/** Select-one: the systematic node is an M/G/1 queue, and each group a fork-join queue. */
public final class ForkJoin {
  private ForkJoin() {}

  /** A pair is solved only if its nodes are equal, exponential, and serve nothing else. */
  public static Kind kind(Query query) {
    List<List<Distribution>> sets = query.hotSets();
    for (int set = 1; set < sets.size(); set++) {
      List<Distribution> pair = sets.get(set);
      boolean solved =
          pair.size() == 2
              && query.system().code().nodesNeeded(0, set) == 2
              && pair.get(0) instanceof Exponential
              && pair.get(0).equals(pair.get(1));
      if (query.system().weights().get(set) > 0 && (!solved || query.hasColdTraffic())) {
        return Kind.APPROXIMATION;
      }
    }
    return Kind.EXACT;
  }

  static SelectOneModel selectOne(Query query) {
    return query.once(
        "select-one", SelectOneModel.class, () -> new SelectOneModel(query.system(), 1));
  }

  public static Estimate estimate(Query query) {
    SelectOneModel select = selectOne(query);
    return select
        .queues(query.symbols())
        .map(Estimate::of)
        .orElseGet(
            () ->
                Estimate.of(
                    select.meanLatency(query.symbols()),
                    () -> select.percentiles(query.symbols())));
  }
}
