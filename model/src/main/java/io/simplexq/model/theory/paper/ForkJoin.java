package io.simplexq.model.theory.paper;

import io.simplexq.model.distribution.Distribution;
import io.simplexq.model.distribution.Exponential;
import io.simplexq.model.system.Kind;
import io.simplexq.model.theory.paper.select.SelectOneModel;
import io.simplexq.model.theory.query.Estimate;
import io.simplexq.model.theory.query.Query;
import io.simplexq.model.theory.queue.Mg1;
import io.simplexq.model.theory.queue.Mixture;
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

  /** M/G/1 queues give percentiles only where they are the truth. */
  public static Estimate estimate(Query query) {
    SelectOneModel select = selectOne(query);
    List<Integer> symbols = query.symbols();
    Mixture<Mg1> queues = select.queues(symbols).orElse(null);
    if (queues == null) {
      return new Estimate(select.meanLatency(symbols), select.percentiles(symbols));
    }
    return kind(query) == Kind.EXACT
        ? Estimate.of(queues)
        : Estimate.of(queues.average(Mg1::meanLatency));
  }
}
