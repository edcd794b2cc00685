package io.simplexq.model.theory;

import io.simplexq.model.theory.select.SelectOneModel;

/** Select-one: the systematic node is an M/G/1 queue, and each group a fork-join queue. */
final class ForkJoin {
  private ForkJoin() {}

  static Estimate estimate(Query query) {
    SelectOneModel select = query.selectOne();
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
