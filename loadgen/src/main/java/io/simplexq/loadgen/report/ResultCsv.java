package io.simplexq.loadgen.report;

import io.simplexq.engine.experiment.Stage;
import io.simplexq.engine.result.Findings;
import io.simplexq.engine.result.Result;
import io.simplexq.engine.stats.Latency;
import io.simplexq.engine.stats.Observation;
import io.simplexq.engine.stats.StageSummary;
import io.simplexq.engine.stats.Statistic;
import io.simplexq.loadgen.report.format.Csv;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.deployment.RequestClass;
import io.simplexq.model.system.Prediction;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Findings as CSV: one row for each result, class and answer. Times are in seconds. */
public final class ResultCsv {
  private static final String HEADER =
      "scheduler,stage,hot_rate,cold_rate,stable,capacity,class,source,model,kind,count,ci95_s,mean_s,p50_s,p90_s,p99_s,p999_s,failed,corrupt,class_failed,added_s,added_ci95_s";

  private static final String SYSTEM_HEADER =
      ",code,read,cancel,rate,copies_per_request,busy,wasted\n";
  private static final int COLUMNS = HEADER.split(",", -1).length;

  private ResultCsv() {}

  public static String text(Findings findings) {
    StringBuilder text = new StringBuilder(HEADER + SYSTEM_HEADER);
    for (Result result : findings.results()) {
      for (RequestClass type : result.classes()) {
        int before = text.length();
        observed(result, type, "measured", result.measured()).ifPresent(text::append);
        observed(result, type, "simulated", result.simulated()).ifPresent(text::append);
        for (Prediction prediction : result.forecast().of(type)) {
          Stream<Object> figures =
              Stream.of(Statistic.values())
                  .map(statistic -> statistic.of(prediction))
                  .map(value -> value.isPresent() ? value.getAsDouble() : "");
          text.append(
              row(
                  result,
                  type,
                  List.of("predicted", prediction.model(), prediction.kind().label(), "", ""),
                  figures,
                  List.of()));
        }
        if (text.length() == before) { // No model applies, but the capacity is still worth a row.
          text.append(row(result, type, List.of("predicted"), Stream.empty(), List.of()));
        }
      }
    }
    return text.toString();
  }

  private static Optional<String> observed(
      Result result, RequestClass type, String source, @Nullable Observation observation) {
    if (observation == null) {
      return Optional.empty();
    }
    StageSummary summary = observation.stages().get(result.stageIndex());
    Latency latency = summary.latency(type);
    Stream<Object> figures =
        Stream.of(Statistic.values())
            .map(statistic -> latency == null ? "" : statistic.of(latency));
    List<Object> lead =
        latency == null
            ? List.of(source, "", "", 0, "")
            : List.of(source, "", "", latency.count(), latency.ci95());
    List<Object> counts =
        new ArrayList<>(List.of(summary.failed(), summary.corrupt(), summary.of(type).failed()));
    Optional.ofNullable(summary.of(type).added())
        .ifPresent(added -> counts.addAll(List.of(added.mean(), added.ci95())));
    return Optional.of(row(result, type, lead, figures, counts));
  }

  private static String row(
      Result result, RequestClass type, List<Object> lead, Stream<?> figures, List<Object> counts) {
    Stage stage = result.stage();
    Deployment deployment = stage.deployment();
    boolean oneStripe = deployment.cluster() == null;
    List<Object> cells =
        new ArrayList<>(
            List.of(
                result.scheduler(),
                stage.name(),
                oneStripe ? stage.system().hotRate() : "",
                oneStripe ? stage.system().coldRate() : "",
                stage.isStable(),
                stage.capacity().leadRate(),
                type.label()));
    cells.addAll(lead);
    figures.forEach(cells::add);
    cells.addAll(counts);
    cells.addAll(Collections.nCopies(COLUMNS - cells.size(), ""));
    cells.addAll(
        List.of(
            deployment.code().spec(),
            deployment.read().label(),
            deployment.device().cancel().label(),
            stage.system().totalRate()));
    cells.addAll(
        result
            .cost()
            .<List<Object>>map(cost -> List.of(cost.copiesPerRequest(), cost.busy(), cost.wasted()))
            .orElse(List.of("", "", "")));
    return Csv.row(cells);
  }
}
