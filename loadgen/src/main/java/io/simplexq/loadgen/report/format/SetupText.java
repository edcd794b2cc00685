package io.simplexq.loadgen.report.format;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.simplexq.engine.experiment.Experiment;
import io.simplexq.engine.result.Findings;
import io.simplexq.model.deployment.CancelMode;
import io.simplexq.model.deployment.ClusterLayout;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.deployment.ReadKind;
import io.simplexq.model.deployment.Topology;
import io.simplexq.model.deployment.Writes;
import io.simplexq.model.distribution.Empirical;
import io.simplexq.model.text.Numbers;
import io.simplexq.model.text.Sizes;
import io.simplexq.model.text.Times;
import java.util.ArrayList;
import java.util.List;

/** The setup that all of a command's results share, in two sentences. */
public final class SetupText {
  private SetupText() {}

  public static List<String> of(Findings findings) {
    Experiment experiment = findings.first().experiment();

    String services =
        findings.results().stream()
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
        !findings.liveNodes().isEmpty()
            ? " on " + findings.liveNodes()
            : deployment.cluster() != null || findings.codes().size() == 1
                ? " on " + deployment.nodes() + " nodes"
                : "";
    String system =
        listed(findings.codes())
            + nodes
            + ", service "
            + services
            + traits(findings, deployment)
            + ".";
    if (findings.first().observation().isEmpty()) {
      return List.of(system);
    }
    String length =
        experiment.endsWithRebuild()
            ? "From the loss to the end of the rebuild"
            : experiment.requests() == Experiment.UNLIMITED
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

  /**
   * The live nodes of each code in turn. Descriptions that differ only in their count share the
   * rest.
   */
  public static String ofNodes(List<String> descriptions) {
    List<String> distinct = descriptions.stream().distinct().toList();
    List<String> rests =
        distinct.stream().map(text -> text.replaceFirst("^\\d+", "")).distinct().toList();
    return distinct.size() > 1 && rests.size() == 1
        ? listed(descriptions.stream().map(text -> text.replace(rests.get(0), "")).toList())
            + rests.get(0)
        : String.join("; and ", distinct);
  }

  /** Such as "a, b and c". */
  public static String listed(List<String> items) {
    int last = items.size() - 1;
    return last == 0
        ? items.get(0)
        : String.join(", ", items.subList(0, last)) + " and " + items.get(last);
  }

  /** How it differs from the paper's system. */
  private static String traits(Findings findings, Deployment deployment) {
    List<String> traits = new ArrayList<>();
    Topology topology = deployment.topology();
    if (topology.hasHosts()) {
      traits.add(topology.hosts() + (topology.hosts() == 1 ? " host" : " hosts"));
    }
    if (topology.hasGroups()) {
      traits.add(
          topology.disjointSets() ? "erasure sets" : topology.groups() + " placement groups");
    }
    if (deployment.hasWrites()) {
      Writes writes = deployment.writes();
      traits.add(
          Numbers.format(100 * writes.share(), 3)
              + "% writes"
              + (writes.service() == null ? "" : " of " + writes.service().spec())
              + (writes.quorum() == Writes.EVERY_NODE
                  ? ""
                  : " with a quorum of " + writes.quorum()));
    }
    if (deployment.read() == ReadKind.STRIPE) {
      traits.add("stripe reads");
    }
    if (deployment.device().slots() > 1) {
      traits.add(deployment.device().slots() + " slots a node");
    }
    List<String> cancels =
        findings.results().stream()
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
    if (layout != null && findings.first().experiment().trace() == null) {
      traits.add(
          (findings.first().usableBytes().isPresent()
                  ? Sizes.formatDecimal(findings.first().experiment().upkeep().nodeBytes())
                      + " a node, "
                  : layout.popularity().objects()
                      + (layout.popularity().objects() == 1 ? " object, " : " objects, "))
              + findings.results().stream()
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
