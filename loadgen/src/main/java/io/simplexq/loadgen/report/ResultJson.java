package io.simplexq.loadgen.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.simplexq.emulator.net.Transport;
import io.simplexq.engine.experiment.Experiment;
import io.simplexq.engine.experiment.TraceLoad;
import io.simplexq.engine.result.Findings;
import io.simplexq.engine.result.ModelError;
import io.simplexq.engine.result.Result;
import io.simplexq.engine.result.Threshold;
import io.simplexq.engine.result.Verdict;
import io.simplexq.engine.result.Warnings;
import io.simplexq.engine.stats.Latency;
import io.simplexq.engine.stats.Observation;
import io.simplexq.engine.stats.Statistic;
import io.simplexq.loadgen.report.format.Json;
import io.simplexq.model.deployment.RequestClass;
import io.simplexq.model.system.Detail;
import io.simplexq.model.system.Prediction;
import io.simplexq.model.theory.DeploymentTheory;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;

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
    if (findings.first().upkeep().risk() != null) {
      root.withArrayProperty("notes").add(UpkeepTables.DURABILITY_CAVEAT);
    }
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

  private static ObjectNode predictions(List<Prediction> predictions) {
    ObjectNode all = Json.object();
    for (Prediction prediction : predictions) {
      ObjectNode json = all.putObject(prediction.model()).put("kind", prediction.kind().label());
      if (prediction.model().equals(DeploymentTheory.INTERPOLATED)) {
        json.put("fromSaturatedSimulation", true);
      }
      Statistic.REPORTED.forEach(
          statistic ->
              statistic
                  .of(prediction)
                  .ifPresent(value -> json.set(statistic.label(), Json.number(value))));
    }
    return all;
  }

  private static ObjectNode latency(Latency latency) {
    ObjectNode json = Json.object().put("count", latency.count());
    Statistic.REPORTED.stream()
        .forEach(statistic -> json.set(statistic.label(), Json.number(statistic.of(latency))));
    return json.set("ci95", Json.number(latency.ci95()));
  }

  /** A result's fields, and the answers for some classes. */
  public static ObjectNode figures(Result result, List<RequestClass> classes) {
    ObjectNode json = ResultFields.json(result);
    classes.forEach(type -> json.set(type.label(), answers(result, type)));
    return json;
  }

  public static ObjectNode check(Threshold.Check check) {
    ObjectNode json =
        Json.object()
            .put("threshold", check.threshold().text())
            .put("met", check.met())
            .put("outcome", check.judgement().name().toLowerCase(Locale.ROOT));
    check.value().ifPresent(value -> json.set("value", Json.number(value)));
    return json;
  }

  private static ObjectNode result(Findings findings, Result result) {
    ObjectNode json = figures(result, result.classes());
    result
        .summary()
        .ifPresent(
            any ->
                result
                    .classes()
                    .forEach(
                        type ->
                            json.withObjectProperty(type.label())
                                .put("verdict", Verdict.of(result, type).words())));
    result
        .observation()
        .map(Observation::liveness)
        .map(Observation.LiveDetails::sendLag)
        .ifPresent(lag -> json.set("sendLag", latency(lag)));
    findings
        .checks(result)
        .forEach(check -> json.withArrayProperty("thresholds").add(check(check)));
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
    result
        .added(type)
        .ifPresent(
            added ->
                json.putObject("added")
                    .<ObjectNode>set("mean", Json.number(added.mean()))
                    .set("ci95", Json.number(added.ci95())));
    Optional.ofNullable(result.upkeep().healthy())
        .map(healthy -> healthy.latency(type))
        .ifPresent(latency -> json.set("simulatedHealthy", latency(latency)));
    result.longRun(type).ifPresent(latency -> json.set("longRun", latency(latency)));
    ModelError.ofBest(result, type)
        .ifPresent(error -> json.set("modelError", Json.number(error.share())));
    result
        .summary()
        .map(summary -> summary.of(type))
        .ifPresent(
            counts ->
                json.put("failed", counts.failed())
                    .put("corrupt", counts.corrupt())
                    .put("unfinished", counts.unfinished()));
    Statistic.REPORTED.stream()
        .filter(
            statistic ->
                result
                    .observed(type)
                    .filter(latency -> !statistic.isKnownFrom(latency))
                    .isPresent())
        .forEach(statistic -> json.withArrayProperty("tooFewFor").add(statistic.label()));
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
