package io.simplexq.loadgen.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.simplexq.emulator.net.Transport;
import io.simplexq.engine.experiment.Experiment;
import io.simplexq.engine.experiment.Stage;
import io.simplexq.engine.experiment.TraceLoad;
import io.simplexq.engine.result.Cost;
import io.simplexq.engine.result.Findings;
import io.simplexq.engine.result.ModelError;
import io.simplexq.engine.result.Result;
import io.simplexq.engine.result.Threshold;
import io.simplexq.engine.result.Verdict;
import io.simplexq.engine.result.Warnings;
import io.simplexq.engine.stats.AddedTime;
import io.simplexq.engine.stats.ClassSummary;
import io.simplexq.engine.stats.CopyCounts;
import io.simplexq.engine.stats.Latency;
import io.simplexq.engine.stats.Observation;
import io.simplexq.engine.stats.StageSummary;
import io.simplexq.engine.stats.Statistic;
import io.simplexq.loadgen.report.format.Json;
import io.simplexq.model.code.Code;
import io.simplexq.model.deployment.ClusterLayout;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.deployment.RequestClass;
import io.simplexq.model.system.Detail;
import io.simplexq.model.system.Prediction;
import io.simplexq.model.theory.DeploymentTheory;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Findings as JSON. Times are in seconds, and a part that does not apply is left out. */
public final class ResultJson {
  private ResultJson() {}

  public static String text(Findings findings) {
    Experiment experiment = findings.first().experiment();
    ObjectNode root =
        Json.object().put("code", experiment.code().spec()).put("seed", experiment.seed());
    if (findings.first().measured() != null) {
      root.put("transport", Transport.name())
          .put("timing", findings.first().isStamped() ? "stamped" : "raw");
    }
    findings.notes().forEach(note -> root.withArrayProperty("notes").add(note));
    TraceLoad load = experiment.trace();
    if (load != null) {
      ObjectNode trace =
          root.putObject("trace")
              .put("format", load.trace().format())
              .put("reads", load.trace().reads())
              .put("hotKey", load.trace().hotKey());
      trace.set("seconds", Json.number(load.seconds()));
      trace.set("gapVariation", Json.number(load.trace().gapVariation()));
      trace.set("dispersion", Json.number(load.trace().dispersion()));
    }
    ArrayNode results = root.putArray("results");
    findings.results().forEach(result -> results.add(result(findings, result)));
    return root.toPrettyString() + "\n";
  }

  public static ObjectNode predictions(List<Prediction> predictions) {
    ObjectNode all = Json.object();
    for (Prediction prediction : predictions) {
      ObjectNode json = all.putObject(prediction.model()).put("kind", prediction.kind().label());
      if (prediction.model().equals(DeploymentTheory.INTERPOLATED)) {
        json.put("fromSaturatedSimulation", true);
      }
      Stream.of(Statistic.values())
          .forEach(
              statistic ->
                  statistic
                      .of(prediction)
                      .ifPresent(value -> json.set(statistic.label(), Json.number(value))));
    }
    return all;
  }

  public static ObjectNode latency(Latency latency) {
    ObjectNode json = Json.object().put("count", latency.count());
    Stream.of(Statistic.values())
        .forEach(statistic -> json.set(statistic.label(), Json.number(statistic.of(latency))));
    return json.set("ci95", Json.number(latency.ci95()));
  }

  public static ObjectNode added(AddedTime added) {
    return Json.object()
        .<ObjectNode>set("mean", Json.number(added.mean()))
        .set("ci95", Json.number(added.ci95()));
  }

  /** Names the figures of a class that come from too few requests to be trusted. */
  public static void addTooFew(ObjectNode json, Latency latency) {
    Stream.of(Statistic.values())
        .filter(statistic -> !statistic.isKnownFrom(latency))
        .forEach(statistic -> json.withArrayProperty("tooFewFor").add(statistic.label()));
  }

  /** The scheduler, the rates and the capacity. */
  public static ObjectNode stage(Stage stage) {
    ObjectNode json = Json.object().put("scheduler", stage.setting().scheduler());
    if (!stage.name().isEmpty()) {
      json.put("stage", stage.name());
    }
    Deployment deployment = stage.deployment();
    json.put("code", deployment.code().spec())
        .put("read", deployment.read().label())
        .put("cancel", deployment.device().cancel().label())
        .put("slots", deployment.device().slots());
    addTraffic(json, stage);
    if (stage.setting().showsWeights()) {
      json.set("weights", Json.numbers(stage.system().weights()));
    }
    json.put("stable", stage.isStable());
    json.set("capacity", Json.number(stage.capacity().leadRate()));
    return json.put("capacityEstimated", stage.capacity().estimated())
        .put("coldOverloaded", stage.capacity().coldOverloaded());
  }

  /** The copies of a stage that had requests. */
  public static void addCopies(ObjectNode json, Stage stage, StageSummary summary) {
    CopyCounts counts = summary.copies();
    json.set("copiesPerRequest", Json.number((double) counts.copies() / summary.requests()));
    if (stage.setting().hedges()) {
      json.put("hedgesSent", counts.hedgesSent()).put("hedgesWon", counts.hedgesWon());
    }
  }

  private static void addTraffic(ObjectNode json, Stage stage) {
    ClusterLayout cluster = stage.deployment().cluster();
    json.set(cluster == null ? "hotRate" : "rate", Json.number(stage.system().hotRate()));
    if (stage.isRamp()) {
      json.set(cluster == null ? "endHotRate" : "endRate", Json.number(stage.endLeadRate()));
    }
    if (cluster != null) {
      json.put("cluster", cluster.nodes()).put("popularity", cluster.popularity().spec());
      return;
    }
    json.set("coldRate", Json.number(stage.system().coldRate()));
    if (stage.isRamp()) {
      json.set("endColdRate", Json.number(stage.endColdRate()));
    }
    json.put("hotSymbol", Code.symbolName(stage.system().hotSymbol()));
  }

  private static void addCost(ObjectNode json, Stage stage, Cost cost) {
    addCopies(json, stage, cost.requests());
    json.put("busy", cost.busy()).put("wasted", cost.wasted());
    json.putObject("nodeBusy")
        .put("least", cost.busyAt(0))
        .put("median", cost.busyAt(0.5))
        .put("p90", cost.busyAt(0.9))
        .put("most", cost.busyAt(1))
        .put("busiest", stage.deployment().placement().nodeName(cost.nodesByLoad().get(0)));
  }

  private static ObjectNode result(Findings findings, Result result) {
    ObjectNode json = stage(result.stage());
    if (result.experiment().trace() != null) {
      json.put("assumesPoisson", true);
    }
    result.classes().forEach(type -> json.set(type.label(), answers(result, type)));
    result.cost().ifPresent(cost -> addCost(json, result.stage(), cost));
    Optional<StageSummary> summary = result.summary();
    summary
        .map(StageSummary::systematicWins)
        .orElse(result.forecast().systematicWins())
        .ifPresent(wins -> json.put("systematicWins", wins));
    List<Double> startTypes =
        summary.map(StageSummary::startTypes).orElse(result.forecast().startTypes());
    if (!startTypes.isEmpty()) {
      json.set("startTypes", Json.numbers(startTypes));
    }
    summary.ifPresent(
        counts ->
            json.put("failed", counts.failed())
                .put("corrupt", counts.corrupt())
                .put("unfinished", counts.unfinished()));
    result
        .observation()
        .map(Observation::liveness)
        .map(Observation.LiveDetails::sendLag)
        .ifPresent(lag -> json.set("sendLag", latency(lag)));
    for (Threshold.Check check : findings.checks(result)) {
      ObjectNode entry =
          json.withArrayProperty("thresholds")
              .addObject()
              .put("threshold", check.threshold().text())
              .put("met", check.met());
      check.value().ifPresent(value -> entry.set("value", Json.number(value)));
    }
    findings
        .details(result)
        .forEach(detail -> json.withObjectProperty("detail").set(detail.key(), detail(detail)));
    Warnings.of(result).forEach(warning -> json.withArrayProperty("warnings").add(warning));
    return json;
  }

  private static ObjectNode answers(Result result, RequestClass type) {
    ObjectNode json = Json.object();
    result
        .latency(result.measured(), type)
        .ifPresent(latency -> json.set("measured", latency(latency)));
    result
        .latency(result.simulated(), type)
        .ifPresent(latency -> json.set("simulated", latency(latency)));
    result
        .latency(result.freeCancel(), type)
        .ifPresent(latency -> json.set("simulatedWithoutDelay", latency(latency)));
    if (result.best(type).isPresent()) {
      json.set("predicted", predictions(result.forecast().of(type)));
    }
    result.added(type).ifPresent(added -> json.set("added", added(added)));
    result.longRun(type).ifPresent(latency -> json.set("longRun", latency(latency)));
    ModelError.ofBest(result, type)
        .ifPresent(error -> json.set("modelError", Json.number(error.share())));
    result
        .summary()
        .ifPresent(
            summary -> {
              ClassSummary counts = summary.of(type);
              json.put("failed", counts.failed())
                  .put("corrupt", counts.corrupt())
                  .put("unfinished", counts.unfinished());
              json.put("verdict", Verdict.of(result, type).words());
            });
    result.observed(type).ifPresent(latency -> addTooFew(json, latency));
    return json;
  }

  private static ObjectNode detail(Detail detail) {
    ObjectNode json = Json.object().put("title", detail.title());
    for (Detail.Row row : detail.rows()) {
      ObjectNode entry =
          json.withArrayProperty("rows").addObject().put(detail.labelColumn(), row.label());
      IntStream.range(0, row.values().size())
          .forEach(i -> entry.set(detail.columns().get(i), Json.number(row.values().get(i))));
    }
    return json;
  }
}
