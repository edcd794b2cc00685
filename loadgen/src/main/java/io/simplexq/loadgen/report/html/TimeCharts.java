package io.simplexq.loadgen.report.html;

import static java.util.stream.Collectors.joining;

import io.simplexq.engine.experiment.Experiment;
import io.simplexq.engine.experiment.Fault;
import io.simplexq.engine.experiment.Stage;
import io.simplexq.engine.result.Findings;
import io.simplexq.engine.result.Result;
import io.simplexq.engine.stats.Observation;
import io.simplexq.engine.stats.Window;
import io.simplexq.model.deployment.RequestClass;
import io.simplexq.model.text.Times;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/**
 * Latency over time, with the stages and the faults marked, for each run in which things change.
 */
final class TimeCharts {
  private static final int MAX_RUNS = 12;

  private TimeCharts() {}

  static List<Chart> of(Findings findings) {
    return findings.results().stream()
        .filter(result -> result.stageIndex() == 0 && result.observation().isPresent())
        .filter(result -> result.experiment().variesOverTime() || !result.faults().isEmpty())
        .limit(MAX_RUNS)
        .map(result -> chart(result, findings.unit()))
        .toList();
  }

  /** Names the whole run that a result is part of. */
  private static String title(Result result) {
    List<Stage> stages = result.experiment().stages();
    return stages.size() == 1
        ? result.label()
        : (result.experiment().variant().isEmpty() ? "" : result.experiment().variant() + ", ")
            + stages.stream()
                .map(stage -> stage.setting().scheduler())
                .distinct()
                .collect(joining(", then "));
  }

  private static Chart chart(Result result, String unit) {
    List<Window> timeline = result.observation().orElseThrow().timeline();
    double unitSeconds = Times.unitSeconds(unit);
    List<RequestClass> classes = result.stage().deployment().classes();
    List<Series> series = new ArrayList<>();
    for (RequestClass type : classes) {
      int colour = classes.indexOf(type);
      series.add(
          new Series(
              type.label() + " mean",
              Series.Style.LINE,
              colour,
              points(timeline, type, spread -> spread.mean() / unitSeconds)));
      if (type == result.leadClass()) {
        series.add(
            new Series(
                type.label() + " p90",
                Series.Style.DOTTED,
                colour,
                points(timeline, type, spread -> spread.p90() / unitSeconds)));
      }
    }
    Experiment experiment = result.experiment();
    double end = experiment.expectedSeconds();
    return new Chart(
        title(result),
        Chart.Axis.linear("time (s)").upTo(end),
        Chart.Axis.of("latency (" + unit + ")", Chart.Scale.LOG),
        series,
        spans(result, end));
  }

  private static List<Series.Point> points(
      List<Window> timeline, RequestClass type, ToDoubleFunction<Window.Spread> value) {
    List<Series.Point> points = new ArrayList<>();
    for (Window window : timeline) {
      Window.Spread spread = window.spread(type);
      if (spread != null && value.applyAsDouble(spread) > 0) {
        points.add(
            new Series.Point(
                window.startSeconds() + window.seconds() / 2, value.applyAsDouble(spread)));
      }
    }
    return points;
  }

  private static List<Chart.XRange> spans(Result result, double end) {
    Experiment experiment = result.experiment();
    List<Chart.XRange> spans = new ArrayList<>();
    for (int i = 0; experiment.stages().size() > 1 && i < experiment.stages().size(); i++) {
      spans.add(
          new Chart.XRange(
              Times.toSeconds(experiment.startNanos(i)),
              Times.toSeconds(experiment.startNanos(i + 1)),
              experiment.stages().get(i).name(),
              false));
    }
    // A live node is back only once it has restarted, so what happened is shown and not what was
    // asked.
    Optional<List<Fault>> outages =
        result.observation().map(Observation::liveness).map(Observation.LiveDetails::outages);
    Stream.concat(
            experiment.faults().stream().filter(fault -> outages.isEmpty() || !fault.isDown()),
            outages.orElse(List.of()).stream())
        .filter(fault -> fault.untilNanos() > 0)
        .forEach(
            fault ->
                spans.add(
                    new Chart.XRange(
                        Math.max(0, Times.toSeconds(fault.fromNanos())),
                        Math.min(end, Times.toSeconds(fault.untilNanos())),
                        fault.describe(experiment.placement()),
                        true)));
    return spans;
  }
}
