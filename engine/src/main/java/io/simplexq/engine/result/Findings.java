package io.simplexq.engine.result;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.simplexq.engine.experiment.Experiment;
import io.simplexq.model.deployment.CancelMode;
import io.simplexq.model.deployment.ClusterLayout;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.deployment.ReadKind;
import io.simplexq.model.deployment.RequestClass;
import io.simplexq.model.distribution.Empirical;
import io.simplexq.model.system.Detail;
import io.simplexq.model.system.Policy;
import io.simplexq.model.text.Times;
import io.simplexq.model.theory.Theory;
import java.util.ArrayList;
import java.util.List;

/**
 * All that one command found, ready to be written in any format.
 *
 * @param cluster the live nodes and their blocks in a few words, or empty if there were none
 * @param notes what was read from the user's files
 * @param details whether to add the paper's side results
 */
public record Findings(
    List<Result> results,
    String cluster,
    List<String> notes,
    List<Threshold> thresholds,
    boolean details) {
  public Result first() {
    return results.get(0);
  }

  /** The classes that any result has. */
  public List<RequestClass> classes() {
    return results.stream().flatMap(result -> result.classes().stream()).distinct().toList();
  }

  /**
   * A limit on a class passes over a stage that has no such requests, as long as some result has.
   */
  public List<Threshold.Check> checks(Result result) {
    return thresholds.stream()
        .filter(
            threshold ->
                threshold.type() == null
                    || result.classes().contains(threshold.type())
                    || !classes().contains(threshold.type()))
        .map(threshold -> threshold.check(result))
        .toList();
  }

  public List<Detail> details(Result result) {
    Policy policy = result.stage().setting().paperPolicy();
    return details && policy != null && !result.forecast().isEmpty()
        ? Theory.details(policy, result.system())
        : List.of();
  }

  public List<String> codes() {
    return results.stream().map(result -> result.system().code().spec()).distinct().toList();
  }

  /** The setup that all the results share, in two sentences. */
  public List<String> setup() {
    Experiment experiment = first().experiment();

    String services =
        results.stream()
            .flatMap(result -> result.stage().deployment().services().stream())
            .distinct()
            .map(
                service ->
                    service.spec()
                        + (service instanceof Empirical
                            ? " (mean " + Times.format(service.mean()) + ")"
                            : ""))
            .limit(4)
            .collect(joining(" and "));
    Deployment deployment = experiment.deployment();
    String nodes =
        !cluster.isEmpty()
            ? " on " + cluster
            : deployment.cluster() != null || codes().size() == 1
                ? " on " + deployment.nodes() + " nodes"
                : "";
    String system =
        String.join(" and ", codes()) + nodes + ", service " + services + traits(deployment) + ".";
    if (first().observation().isEmpty()) {
      return List.of(system);
    }
    String length =
        experiment.requests() == Experiment.UNLIMITED
            ? Times.format(experiment.expectedSeconds())
                + " a run"
                + (experiment.warmupNanos() == 0
                    ? ""
                    : ", after "
                        + Times.format(Times.toSeconds(experiment.warmupNanos()))
                        + " of warm-up")
            : experiment.requests() + " requests a run";
    String delay =
        experiment.cancelDelayNanos() == 0
            ? ""
            : ", simulated cancel delay "
                + Times.format(Times.toSeconds(experiment.cancelDelayNanos()));
    return List.of(system, length + delay + ", seed " + experiment.seed() + ".");
  }

  /** The unit in which the service times, and so the latencies, read best. */
  public String unit() {
    double seconds = first().stage().slowestServiceSeconds();
    return seconds == 0 ? "ms" : Times.unitFor(seconds);
  }

  /** How it differs from the paper's system. */
  private String traits(Deployment deployment) {
    List<String> traits = new ArrayList<>();
    if (deployment.read() == ReadKind.STRIPE) {
      traits.add("stripe reads");
    }
    if (deployment.device().slots() > 1) {
      traits.add(deployment.device().slots() + " slots a node");
    }
    List<String> cancels =
        results.stream()
            .map(result -> result.stage().deployment().device().cancel().label())
            .distinct()
            .toList();
    if (!cancels.equals(List.of(CancelMode.ALL.label()))) {
      traits.add("cancel " + String.join(" or ", cancels));
    }
    if (deployment.overheadSeconds() > 0) {
      traits.add(Times.format(deployment.overheadSeconds()) + " of overhead");
    }
    ClusterLayout layout = deployment.cluster();
    if (layout != null && first().experiment().trace() == null) {
      traits.add(
          layout.popularity().objects()
              + (layout.popularity().objects() == 1 ? " object, " : " objects, ")
              + results.stream()
                  .map(
                      result ->
                          requireNonNull(result.stage().deployment().cluster()).popularity().spec())
                  .distinct()
                  .collect(joining(" and ")));
    }
    if (layout != null && layout.isSkewed()) {
      traits.add("the top " + layout.popularity().hotObjects() + " hot");
    }
    return traits.stream().map(trait -> ", " + trait).collect(joining());
  }
}
