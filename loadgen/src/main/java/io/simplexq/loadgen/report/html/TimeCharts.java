package io.simplexq.loadgen.report.html;

import static java.util.stream.Collectors.joining;

import io.simplexq.engine.experiment.Experiment;
import io.simplexq.engine.experiment.Fault;
import io.simplexq.engine.experiment.Stage;
import io.simplexq.engine.result.Findings;
import io.simplexq.engine.result.Result;
import io.simplexq.engine.stats.Observation;
import io.simplexq.engine.stats.RebuildSummary;
import io.simplexq.engine.stats.Window;
import io.simplexq.model.deployment.RequestClass;
import io.simplexq.model.text.Times;
import java.util.ArrayList;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.function.Function;
import java.util.function.LongToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/**
 * Latency over time, with the stages and the faults marked, for each run in which things change. Of
 * a list of streams, the fewest and the most are enough.
 */
final class TimeCharts {
  private static final int MAX_RUNS = 12;

  private TimeCharts() {}

  static List<Chart> of(Findings findings) {
    IntSummaryStatistics streams =
        findings.results().stream().mapToInt(RebuildComparison::streams).summaryStatistics();
    return findings.results().stream()
        .filter(
            result ->
                List.of(streams.getMin(), streams.getMax())
                    .contains(RebuildComparison.streams(result)))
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
    // A run that ends with its rebuild has no length of its own.
    double endSeconds =
        result.experiment().endsWithRebuild()
            ? timeline.stream()
                .mapToDouble(window -> window.startSeconds() + window.seconds())
                .max()
                .orElse(0)
            : result.experiment().expectedSeconds();
    double tickSeconds = Times.unitSeconds(Times.longUnitFor(endSeconds));
    List<RequestClass> classes = result.stage().deployment().classes();
    List<Series> series = new ArrayList<>();
    for (RequestClass type : classes) {
      Function<ToDoubleFunction<Window.Spread>, List<Series.Point>> points =
          value ->
              points(
                  timeline,
                  type,
                  tickSeconds,
                  spread -> value.applyAsDouble(spread) / Times.unitSeconds(unit));
      int colour = classes.indexOf(type);
      series.add(
          new Series(
              type.label() + " mean",
              Series.Style.LINE,
              colour,
              points.apply(Window.Spread::mean)));
      if (type == result.leadClass()) {
        boolean tellsP99 = 2 * points.apply(Window.Spread::p99).size() > timeline.size();
        series.add(
            new Series(
                type.label() + (tellsP99 ? " p99" : " p90"),
                Series.Style.DOTTED,
                colour,
                points.apply(tellsP99 ? Window.Spread::p99 : Window.Spread::p90)));
      }
    }
    return new Chart(
        title(result),
        Chart.Axis.linear("time (" + Times.longUnitFor(endSeconds) + ")")
            .upTo(endSeconds / tickSeconds),
        Chart.Axis.of("latency (" + unit + ")", Chart.Scale.LOG),
        series,
        spans(result, endSeconds, tickSeconds));
  }

  private static List<Series.Point> points(
      List<Window> timeline,
      RequestClass type,
      double tickSeconds,
      ToDoubleFunction<Window.Spread> value) {
    List<Series.Point> points = new ArrayList<>();
    for (Window window : timeline) {
      Window.Spread spread = window.spread(type);
      // The windows past the end of a scaled rebuild have no length.
      if (spread != null && value.applyAsDouble(spread) > 0 && window.seconds() > 0) {
        points.add(
            new Series.Point(
                (window.startSeconds() + window.seconds() / 2) / tickSeconds,
                value.applyAsDouble(spread)));
      }
    }
    return points;
  }

  private static List<Chart.XRange> spans(Result result, double endSeconds, double tickSeconds) {
    Experiment experiment = result.experiment();
    LongToDoubleFunction x =
        nanos -> Math.max(0, Math.min(endSeconds, Times.toSeconds(nanos))) / tickSeconds;
    List<Chart.XRange> spans = new ArrayList<>();
    for (int i = 0; experiment.stages().size() > 1 && i < experiment.stages().size(); i++) {
      spans.add(
          new Chart.XRange(
              x.applyAsDouble(experiment.startNanos(i)),
              x.applyAsDouble(experiment.startNanos(i + 1)),
              experiment.stages().get(i).name(),
              false));
    }
    long rebuiltNanos =
        Times.toNanos(result.rebuild().map(RebuildSummary::seconds).orElse(endSeconds))
            + experiment.losses().stream().mapToLong(Fault::fromNanos).min().orElse(0);
    for (Fault fault : faults(result)) {
      spans.add(
          new Chart.XRange(
              x.applyAsDouble(fault.fromNanos()),
              x.applyAsDouble(fault.lost() ? rebuiltNanos : fault.untilNanos()),
              fault.describe(experiment.placement()) + (fault.lost() ? ", rebuilding" : ""),
              true));
    }
    return spans.stream().distinct().toList(); // The nodes of a host have the same span.
  }

  /**
   * A live node is back only once it has restarted, so what happened is shown and not what was
   * asked. A host's nodes restart one by one, so its fault is shown as it was asked.
   */
  private static List<Fault> faults(Result result) {
    Observation.LiveDetails live = result.observation().orElseThrow().liveness();
    List<Fault> asked =
        result.experiment().faults().stream()
            .filter(
                fault -> live == null || !fault.isDown() || fault.lost() || !fault.host().isEmpty())
            .toList();
    Stream<Fault> outages =
        Stream.ofNullable(live)
            .flatMap(details -> details.outages().stream())
            .filter(
                outage ->
                    asked.stream()
                        .noneMatch(
                            fault ->
                                fault.isDown()
                                    && fault.node() == outage.node()
                                    && fault.overlaps(outage.fromNanos(), outage.untilNanos())));
    return Stream.concat(asked.stream(), outages).filter(fault -> fault.untilNanos() > 0).toList();
  }
}
