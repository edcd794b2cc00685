package io.simplexq.model.theory;

import io.simplexq.model.deployment.CancelMode;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.deployment.Predictions;
import io.simplexq.model.deployment.ReadKind;
import io.simplexq.model.deployment.ReadRule;
import io.simplexq.model.deployment.RequestClass;
import io.simplexq.model.system.Percentiles;
import io.simplexq.model.system.Policy;
import io.simplexq.model.system.Prediction;
import io.simplexq.model.theory.queue.Mg1;
import io.simplexq.model.theory.select.SelectOneModel;
import io.simplexq.model.theory.select.Weights;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What theory says of any deployment. {@link Theory} is the supported way in, for the paper's
 * system. Thread-safe and deterministic.
 */
public final class DeploymentTheory {
  /**
   * The highest stable rate of the lead class.
   *
   * @param exact false if it may be off by a percent or so
   */
  public record KnownCapacity(double rate, boolean exact) {}

  /** The name of the model that takes figures from a saturated simulation. */
  public static final String INTERPOLATED = "interpolated";

  /** The name of the model that takes a cluster as infinite. */
  public static final String MEAN_FIELD = "mean-field";

  private DeploymentTheory() {}

  /** Every model that applies, with every node up and Poisson traffic, and needs no simulation. */
  public static Predictions predict(ReadRule rule, Deployment deployment) {
    return predict(rule, deployment, null);
  }

  /** The same, and also those that take figures from {@code saturated}. */
  public static Predictions predict(
      ReadRule rule, Deployment deployment, @Nullable SaturatedRuns saturated) {
    Query lead = new Query(rule, deployment, deployment.leadClass(), saturated, new ResultCache());
    Map<RequestClass, List<Prediction>> byClass = new EnumMap<>(RequestClass.class);
    for (RequestClass type : deployment.classes()) {
      if (type == deployment.leadClass() || deployment.rate(type) > 0) {
        byClass.put(type, delayed(Models.predict(lead.of(type)), deployment.overheadSeconds()));
      }
    }
    return new Predictions(byClass, WinShares.systematicWins(lead), WinShares.startTypes(lead));
  }

  /** Where a formula gives it. Otherwise it takes a saturated simulation. */
  public static Optional<KnownCapacity> capacity(ReadRule rule, Deployment deployment) {
    Policy policy = paperPolicy(rule, deployment);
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
    Policy policy = paperPolicy(rule, deployment);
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

  /** The select-one weights with the least predicted mean. */
  public static List<Double> optimalWeights(Deployment deployment) {
    return weights(deployment, Weights::optimal, ClusterWeights::optimal);
  }

  /** The select-one weights with the highest capacity. */
  public static List<Double> widestWeights(Deployment deployment) {
    return weights(deployment, Weights::widest, ClusterWeights::widest);
  }

  private static List<Double> weights(
      Deployment deployment,
      Function<SelectOneModel, double[]> onStripe,
      Function<ClusterWeights, List<Double>> onCluster) {
    if (deployment.read() == ReadKind.STRIPE || deployment.code().availability() == 0) {
      return deployment.stripe().weights(); // There is no set to choose.
    }
    if (deployment.cluster() != null) {
      return onCluster.apply(new ClusterWeights(deployment));
    }
    SelectOneModel select = new SelectOneModel(deployment.stripe(), deployment.device().slots());
    return Arrays.stream(onStripe.apply(select)).boxed().toList();
  }

  /** The rule's policy, if the paper's models describe this deployment under it. */
  public static @Nullable Policy paperPolicy(ReadRule rule, Deployment deployment) {
    boolean fits =
        deployment.cluster() == null
            && deployment.read() == ReadKind.BLOCK
            && deployment.device().slots() == 1
            && (deployment.device().cancel() == CancelMode.ALL || !rule.races());
    return fits ? rule.policy() : null;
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

  private static List<Prediction> delayed(List<Prediction> predictions, double seconds) {
    return predictions.stream()
        .map(
            model -> {
              Percentiles at = model.percentiles();
              return new Prediction(
                  model.model(),
                  model.kind(),
                  model.mean() + seconds,
                  at == null
                      ? null
                      : new Percentiles(
                          at.p50() + seconds,
                          at.p90() + seconds,
                          at.p99() + seconds,
                          at.p999() + seconds));
            })
        .toList();
  }
}
