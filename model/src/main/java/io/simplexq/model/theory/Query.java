package io.simplexq.model.theory;

import io.simplexq.model.deployment.CancelMode;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.deployment.ReadKind;
import io.simplexq.model.deployment.ReadRule;
import io.simplexq.model.deployment.RequestClass;
import io.simplexq.model.distribution.Distribution;
import io.simplexq.model.distribution.Exponential;
import io.simplexq.model.system.Policy;
import io.simplexq.model.system.StorageSystem;
import io.simplexq.model.theory.lead.LeadChain;
import io.simplexq.model.theory.lead.ServiceRates;
import io.simplexq.model.theory.queue.Mg1;
import io.simplexq.model.theory.queue.RandomTime;
import io.simplexq.model.theory.select.SelectOneModel;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One class of a deployment's reads under one rule: what a model is asked about.
 *
 * @param saturated null where no simulation is to be had
 */
record Query(
    ReadRule rule,
    Deployment deployment,
    RequestClass type,
    @Nullable SaturatedRuns saturated,
    ResultCache cache) {
  /** The hot reads of the paper's system. */
  static Query hot(Policy policy, StorageSystem system) {
    ReadRule rule = new ReadRule(ReadRule.Family.valueOf(policy.name()), 0);
    return new Query(rule, new Deployment(system), RequestClass.HOT, null, new ResultCache());
  }

  /** The hot reads of another stripe, under the same rule. */
  Query hotOn(StorageSystem other) {
    return new Query(
        rule, deployment.withStripe(other), RequestClass.HOT, saturated, new ResultCache());
  }

  Query of(RequestClass other) {
    return new Query(rule, deployment, other, saturated, cache);
  }

  Query cold() {
    return of(RequestClass.COLD);
  }

  /** Null unless the paper's models describe the deployment. */
  @Nullable Policy policy() {
    return DeploymentTheory.paperPolicy(rule, deployment);
  }

  StorageSystem system() {
    return deployment.stripe();
  }

  boolean isHot() {
    return type == RequestClass.HOT;
  }

  boolean readsStripe() {
    return deployment.read() == ReadKind.STRIPE;
  }

  boolean isOneStripe() {
    return deployment.cluster() == null;
  }

  boolean hasOneSlot() {
    return deployment.device().slots() == 1;
  }

  boolean abortsCopies() {
    return deployment.device().cancel() == CancelMode.ALL;
  }

  boolean hasFiniteVariance() {
    return deployment.services().stream().allMatch(node -> Double.isFinite(node.secondMoment()));
  }

  /** The symbols that these reads ask for, in equal shares. */
  List<Integer> symbols() {
    return deployment.symbolsOf(type);
  }

  /** The service distributions of each of a symbol's recovery sets, the systematic node first. */
  List<List<Distribution>> sets(int symbol) {
    return Arrays.stream(system().code().recoverySets(symbol)).map(this::services).toList();
  }

  List<List<Distribution>> hotSets() {
    return sets(system().hotSymbol());
  }

  List<Distribution> services(int[] nodes) {
    return Arrays.stream(nodes).mapToObj(system().services()::get).toList();
  }

  /**
   * The time of a read, of this symbol or of its whole stripe, that has all its recovery sets to
   * itself.
   */
  RandomTime race(int symbol) {
    return Races.of(this, symbol);
  }

  boolean hasColdTraffic() {
    return system().totalColdRate() > 0;
  }

  boolean hasOneGroup() {
    return system().code().availability() == 1;
  }

  boolean hasEqualNodes() {
    return deployment.services().size() == 1;
  }

  boolean isExponential() {
    return deployment.services().stream().allMatch(Exponential.class::isInstance);
  }

  /** Whether each node always takes the same time. */
  boolean isDeterministic() {
    return system().services().stream()
        .allMatch(service -> service.tail(service.inverseTail(Math.nextDown(1.0))) == 0);
  }

  /** Whether every request meets the same nodes, so that all can be taken for hot ones. */
  boolean isOneStream() {
    return !hasColdTraffic() || hasEqualNodes();
  }

  ServiceRates rates() {
    return ServiceRates.of(hotSets());
  }

  LeadChain leadChain() {
    return cache.once(
        "lead chain", LeadChain.class, () -> LeadChain.solve(rates(), system().totalRate()));
  }

  StartTypes startTypes() {
    return cache.once("start types", StartTypes.class, () -> StartTypes.of(hotSets()));
  }

  SelectOneModel selectOne() {
    return cache.once(
        "select-one",
        SelectOneModel.class,
        () -> new SelectOneModel(system(), deployment.device().slots()));
  }

  /** The M/G/1 queue in which each read is a race between some sets. */
  Mg1 queue(List<List<Distribution>> sets, double rate) {
    return cache.once(
        List.of(sets, rate),
        Mg1.class,
        () ->
            sets.size() == 1 && sets.get(0).size() == 1
                ? new Mg1(sets.get(0).get(0), rate)
                : new Mg1(RandomTime.race(sets), rate));
  }
}
