package io.simplexq.model.theory;

import io.simplexq.model.deployment.CancelMode;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.deployment.ReadRule;
import io.simplexq.model.deployment.RequestClass;
import io.simplexq.model.system.Policy;
import io.simplexq.model.theory.queue.Mg1;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;

/** The capacities that theory gives with no simulation. Thread-safe and deterministic. */
public final class CapacityFormulas {
  /**
   * The highest stable rate of the lead class.
   *
   * @param exact false if it may be off by a percent or so
   */
  public record KnownCapacity(double rate, boolean exact) {}

  private CapacityFormulas() {}

  /** Where a formula gives it. Otherwise it takes a saturated simulation. */
  public static Optional<KnownCapacity> capacity(ReadRule rule, Deployment deployment) {
    Policy policy = DeploymentTheory.paperPolicy(rule, deployment);
    OptionalDouble known =
        policy == null ? OptionalDouble.empty() : Theory.capacity(policy, deployment.stripe());
    if (known.isPresent()) {
      return Optional.of(new KnownCapacity(known.getAsDouble(), true));
    }
    return servedCopies(rule, deployment, deployment.leadClass())
        .map(
            lead -> {
              double[] cold = coldCopies(rule, deployment).orElseThrow();
              double rate =
                  IntStream.range(0, cold.length)
                      .filter(node -> lead.perRequest()[node] > 0)
                      .mapToDouble(
                          node ->
                              Math.max(0, serviceRate(deployment, node) - cold[node])
                                  / lead.perRequest()[node])
                      .min()
                      .orElseThrow();
              return new KnownCapacity(rate, lead.exact());
            });
  }

  /** Whether a stripe's cold traffic would be stable with no hot traffic, where that is known. */
  public static Optional<Boolean> coldStable(ReadRule rule, Deployment deployment) {
    Policy policy = DeploymentTheory.paperPolicy(rule, deployment);
    Optional<Boolean> known =
        policy == null ? Optional.empty() : Theory.coldStable(policy, deployment.stripe());
    // Under fairness-first, cold reads meet nothing but each other, at their systematic node.
    ReadRule coldRule =
        rule.family() == ReadRule.Family.FAIRNESS_FIRST
            ? new ReadRule(ReadRule.Family.SYSTEMATIC_ONLY, 0)
            : rule;
    return known.or(
        () ->
            coldCopies(coldRule, deployment)
                .map(
                    cold ->
                        IntStream.range(0, cold.length)
                            .allMatch(
                                node ->
                                    cold[node] == 0
                                        || Mg1.isStable(
                                            cold[node] / serviceRate(deployment, node)))));
  }

  /** The copies of a class, if every one of them is served in full. */
  private static Optional<CopyRates> servedCopies(
      ReadRule rule, Deployment deployment, RequestClass type) {
    return rule.races() && deployment.device().cancel() != CancelMode.NONE
        ? Optional.empty()
        : CopyRates.of(rule, deployment, type);
  }

  /** By node, the copies a second of a stripe's cold symbols. */
  private static Optional<double[]> coldCopies(ReadRule rule, Deployment deployment) {
    double rate = deployment.stripe().totalColdRate();
    return rate == 0
        ? Optional.of(new double[deployment.nodes()])
        : servedCopies(rule, deployment, RequestClass.COLD)
            .map(cold -> Arrays.stream(cold.perRequest()).map(copies -> copies * rate).toArray());
  }

  private static double serviceRate(Deployment deployment, int node) {
    return deployment.device().slots() / deployment.service(node).mean();
  }
}
