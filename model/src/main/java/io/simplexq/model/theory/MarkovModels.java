package io.simplexq.model.theory;

import io.simplexq.model.system.Moments;
import io.simplexq.model.system.Percentiles;
import io.simplexq.model.theory.lead.JoinQueue;
import io.simplexq.model.theory.lead.LeadChain;
import io.simplexq.model.theory.lead.SteadyState;
import io.simplexq.model.theory.queue.Mg1;
import java.util.Optional;
import java.util.function.Supplier;

/** The models of replicate-to-all that need exponential service. All take the total rate. */
final class MarkovModels {
  private MarkovModels() {}

  static Estimate leadChain(Query query) {
    LeadChain chain = query.leadChain();
    Supplier<Estimate> solve =
        () -> {
          Optional<Percentiles> percentiles = chain.state().flatMap(SteadyState::percentiles);
          return new Estimate(chain.meanLatency(), kind -> percentiles);
        };
    return query.cache().once("lead chain's percentiles", Estimate.class, solve);
  }

  /** The paper's matrix-analytic bound, which blocks a node that is two copies ahead. */
  static Estimate capOfTwo(Query query) {
    return Estimate.of(LeadChain.meanLatencyAtCap(query.rates(), query.system().totalRate(), 2));
  }

  /** M/G/1 with the start types of a saturated system. */
  static Estimate highTraffic(Query query) {
    JoinQueue join = new JoinQueue(query.rates());
    Moments service = Mg1.mix(join.startShares(), join.startMoments());
    return Estimate.of(Mg1.meanLatency(service, query.system().totalRate()));
  }
}
