package io.simplexq.model.theory.paper;

import io.simplexq.model.system.Kind;
import io.simplexq.model.system.Moments;
import io.simplexq.model.theory.paper.lead.JoinQueue;
import io.simplexq.model.theory.paper.lead.LeadChain;
import io.simplexq.model.theory.paper.lead.ServiceRates;
import io.simplexq.model.theory.paper.lead.SteadyState;
import io.simplexq.model.theory.query.Estimate;
import io.simplexq.model.theory.query.ModelScope;
import io.simplexq.model.theory.query.Query;
import io.simplexq.model.theory.queue.Mg1;
import java.util.function.Supplier;

/** The models of replicate-to-all that need exponential service. All take the total rate. */
public final class MarkovModels {
  private MarkovModels() {}

  public static boolean hasChain(Query query) {
    return ModelScope.MARKOV.test(query) && LeadChain.isTractable(rates(query));
  }

  public static boolean hasExactChain(Query query) {
    return hasChain(query) && chainKind(query) == Kind.EXACT;
  }

  /** Cold reads let a leading node complete a request, which only helps. */
  public static Kind chainKind(Query query) {
    return !query.hasColdTraffic() && chain(query).settled() ? Kind.EXACT : Kind.UPPER_BOUND;
  }

  public static ServiceRates rates(Query query) {
    return ServiceRates.of(query.hotSets());
  }

  static LeadChain chain(Query query) {
    return query.once(
        "lead chain",
        LeadChain.class,
        () -> LeadChain.solve(rates(query), query.system().totalRate()));
  }

  public static Estimate leadChain(Query query) {
    LeadChain chain = chain(query);
    Supplier<Estimate> solve =
        () ->
            new Estimate(
                chain.meanLatency(), chain.state().map(SteadyState::percentiles).orElse(null));
    return query.once("lead chain's percentiles", Estimate.class, solve);
  }

  /** The paper's matrix-analytic bound, which blocks a node that is two copies ahead. */
  public static Estimate capOfTwo(Query query) {
    return Estimate.of(LeadChain.meanLatencyAtCap(rates(query), query.system().totalRate(), 2));
  }

  /** M/G/1 with the start types of a saturated system. */
  public static Estimate highTraffic(Query query) {
    JoinQueue join = new JoinQueue(rates(query));
    Moments service = Mg1.mix(join.startShares(), join.startMoments());
    return Estimate.of(Mg1.meanLatency(service, query.system().totalRate()));
  }
}
