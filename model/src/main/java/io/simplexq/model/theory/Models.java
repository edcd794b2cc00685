package io.simplexq.model.theory;

import static io.simplexq.model.system.Kind.APPROXIMATION;
import static io.simplexq.model.system.Kind.EXACT;
import static io.simplexq.model.system.Kind.LOWER_BOUND;
import static io.simplexq.model.system.Kind.UPPER_BOUND;
import static io.simplexq.model.system.Policy.FAIRNESS_FIRST;
import static io.simplexq.model.system.Policy.REPLICATE_TO_ALL;
import static io.simplexq.model.system.Policy.SELECT_ONE;
import static io.simplexq.model.system.Policy.SYSTEMATIC_ONLY;
import static io.simplexq.model.theory.DeploymentTheory.INTERPOLATED;
import static io.simplexq.model.theory.DeploymentTheory.MEAN_FIELD;

import io.simplexq.model.code.ReedSolomonCode;
import io.simplexq.model.deployment.ReadRule.Family;
import io.simplexq.model.distribution.Distribution;
import io.simplexq.model.distribution.Exponential;
import io.simplexq.model.system.Kind;
import io.simplexq.model.system.Moments;
import io.simplexq.model.system.Percentiles;
import io.simplexq.model.system.Prediction;
import io.simplexq.model.theory.lead.LeadChain;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;

/** The one place that decides which models apply, of what kind they are, and in what order. */
final class Models {
  private record Model(
      String name,
      Predicate<Query> applies,
      Function<Query, Kind> kind,
      Function<Query, Estimate> formula) {
    Prediction predict(Query query) {
      Kind claim = kind.apply(query);
      Estimate estimate = formula.apply(query);
      Percentiles percentiles = estimate.percentiles().apply(claim).orElse(null);
      return new Prediction(name, claim, estimate.mean(), percentiles);
    }
  }

  static final Predicate<Query> TO_ALL = ModelScope.simplex(REPLICATE_TO_ALL);
  private static final Predicate<Query> ONE_STREAM = TO_ALL.and(Query::isOneStream);
  private static final Predicate<Query> MARKOV = ONE_STREAM.and(Query::isExponential);
  static final Predicate<Query> ONE_GROUP = MARKOV.and(Query::hasOneGroup);
  static final Predicate<Query> LEAD_CHAIN = MARKOV.and(r -> LeadChain.isTractable(r.rates()));
  static final Predicate<Query> FAIR_HOT = ModelScope.simplex(FAIRNESS_FIRST).and(Query::isHot);
  static final Predicate<Query> FAIR_COLD =
      ModelScope.codedOrReplicated(FAIRNESS_FIRST).and(r -> !r.isHot());
  static final Predicate<Query> SELECTING = ModelScope.codedOrReplicated(SELECT_ONE);
  static final Predicate<Query> SYSTEMATIC = ModelScope.codedOrReplicated(SYSTEMATIC_ONLY);
  private static final Predicate<Query> FORKING = ModelScope.coded(SELECT_ONE);
  static final Predicate<Query> COPIES =
      ModelScope.replication(REPLICATE_TO_ALL, SELECT_ONE)
          .or(ModelScope.replication(FAIRNESS_FIRST).and(Query::isHot));

  private static final Predicate<Query> ABORTING =
      ModelScope.rules(Family.REPLICATE_TO_ALL)
          .and(r -> r.isOneStripe() && r.hasOneSlot() && r.abortsCopies());
  private static final Predicate<Query> UNSOLVED =
      ABORTING.and(r -> r.saturated() != null && r.hasFiniteVariance() && !isSolved(r));
  private static final Predicate<Query> STAGES =
      ABORTING
          .and(r -> r.readsStripe() && r.system().code() instanceof ReedSolomonCode)
          .and(r -> r.isExponential() && r.hasEqualNodes());
  private static final Predicate<Query> DIRECT =
      ModelScope.rules(Family.SYSTEMATIC_ONLY).and(r -> !r.readsStripe());
  private static final Predicate<Query> DIRECT_ONE_SLOT = DIRECT.and(Query::hasOneSlot);
  private static final Predicate<Query> DIRECT_SLOTS =
      DIRECT.and(r -> r.isExponential() || (!r.hasOneSlot() && r.hasFiniteVariance()));
  private static final Predicate<Query> LARGE_CLUSTER =
      ModelScope.rules(
              Family.REPLICATE_TO_ALL,
              Family.SELECT_ONE,
              Family.SYSTEMATIC_ONLY,
              Family.EXTRA,
              Family.HEDGED,
              Family.CEPH_FAST_READ)
          .and(Query::hasOneSlot)
          .and(MeanField::isEven);

  /** In order of how close they come in practice. */
  private static final List<Model> ALL =
      List.of(
          new Model("lead-chain", LEAD_CHAIN, Models::leadChainKind, MarkovModels::leadChain),
          new Model(INTERPOLATED, UNSOLVED, r -> APPROXIMATION, Interpolated::estimate),
          new Model("mg1-better", ONE_STREAM, r -> APPROXIMATION, TypeMix.BETTER::estimate),
          new Model("mg1-high-traffic", ONE_GROUP, r -> APPROXIMATION, MarkovModels::highTraffic),
          new Model("matrix-analytic-upper", ONE_GROUP, r -> UPPER_BOUND, MarkovModels::capOfTwo),
          new Model("replication-mg1", COPIES, r -> EXACT, SeparateQueues::estimate),
          new Model("split-merge-upper", ABORTING, Models::splitMergeKind, SplitMerge::estimate),
          new Model("stage-lower", STAGES, r -> LOWER_BOUND, StageBound::estimate),
          new Model(
              "mg1-best-halved", ONE_STREAM, r -> APPROXIMATION, TypeMix.BEST_HALVED::estimate),
          new Model("mg1-best", ONE_STREAM, r -> APPROXIMATION, TypeMix.BEST::estimate),
          new Model("mg1-naive", ONE_STREAM, r -> APPROXIMATION, TypeMix.NAIVE::estimate),
          new Model(
              "fast-start-lower",
              TO_ALL.and(r -> !r.hasColdTraffic()),
              r -> LOWER_BOUND,
              FastStart::estimate),
          new Model("fork-join", FORKING, Models::forkJoinKind, ForkJoin::estimate),
          new Model(
              "mg1-low-traffic",
              FAIR_HOT,
              r -> exactWithoutCold(r, APPROXIMATION),
              LowTraffic::estimate),
          new Model(
              "cold-idle-lower",
              FAIR_HOT,
              r -> exactWithoutCold(r, LOWER_BOUND),
              FairnessBounds::lower),
          new Model("cold-busy-upper", FAIR_HOT, r -> UPPER_BOUND, FairnessBounds::upper),
          new Model("cold-mg1", FAIR_COLD, r -> EXACT, SeparateQueues::estimate),
          new Model(
              "systematic-mg1", DIRECT_ONE_SLOT, Models::directKind, SystematicQueues::withOneSlot),
          new Model("systematic-mmc", DIRECT_SLOTS, Models::directKind, SystematicQueues::estimate),
          new Model(MEAN_FIELD, LARGE_CLUSTER, r -> APPROXIMATION, MeanField::estimate));

  private Models() {}

  static List<Prediction> predict(Query query) {
    String favourite = favourite(query);
    return ALL.stream()
        .filter(model -> model.applies.test(query))
        .map(model -> model.predict(query))
        .sorted(
            Comparator.comparing((Prediction p) -> p.kind() != EXACT)
                .thenComparing(p -> !p.model().equals(INTERPOLATED))
                .thenComparing(p -> Double.isInfinite(p.mean()))
                .thenComparing(p -> !p.model().equals(favourite)))
        .toList();
  }

  /** The model that simulation shows to come closest, where that is not the first in the list. */
  private static String favourite(Query query) {
    if (!ONE_STREAM.test(query)) {
      return "";
    }
    if (query.hasColdTraffic()) {
      boolean muchCold = query.system().totalColdRate() > query.system().totalRate() / 3;
      return muchCold || query.hasOneGroup() ? "mg1-better" : "";
    }
    List<Moments> starts = query.startTypes().moments();
    boolean leadsHardlyHelp = starts.get(0).mean() < 1.15 * starts.get(starts.size() - 1).mean();
    return leadsHardlyHelp && !query.hasOneGroup() && !query.isExponential()
        ? "split-merge-upper"
        : "";
  }

  /** Cold reads let a leading node complete a request, which only helps. */
  static Kind leadChainKind(Query query) {
    return query.leadChain().settled() ? exactWithoutCold(query, UPPER_BOUND) : UPPER_BOUND;
  }

  /**
   * With constant times the same set wins every race, and no lead shortens it. Nor is there a lead
   * where the first reply completes a stripe read.
   */
  static Kind splitMergeKind(Query query) {
    boolean inStep =
        query.isDeterministic() || (query.readsStripe() && query.system().code().symbols() == 1);
    return inStep && SplitMerge.isOneQueue(query) && Races.isExact(query) ? EXACT : UPPER_BOUND;
  }

  /** Whether some model is exact, where copies race and are aborted. */
  private static boolean isSolved(Query query) {
    return COPIES.test(query)
        || splitMergeKind(query) == EXACT
        || (LEAD_CHAIN.test(query) && leadChainKind(query) == EXACT);
  }

  private static Kind directKind(Query query) {
    return (query.hasOneSlot() || query.isExponential()) && SystematicQueues.knowsRates(query)
        ? EXACT
        : APPROXIMATION;
  }

  /** A pair is solved only if its nodes are equal, exponential, and serve nothing else. */
  private static Kind forkJoinKind(Query query) {
    List<List<Distribution>> sets = query.hotSets();
    for (int set = 1; set < sets.size(); set++) {
      List<Distribution> pair = sets.get(set);
      boolean solved =
          pair.size() == 2
              && query.system().code().nodesNeeded(0, set) == 2
              && pair.get(0) instanceof Exponential
              && pair.get(0).equals(pair.get(1));
      if (query.system().weights().get(set) > 0 && (!solved || query.hasColdTraffic())) {
        return APPROXIMATION;
      }
    }
    return EXACT;
  }

  private static Kind exactWithoutCold(Query query, Kind otherwise) {
    return query.hasColdTraffic() ? otherwise : EXACT;
  }
}
