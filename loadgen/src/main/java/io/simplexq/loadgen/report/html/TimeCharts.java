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
import io.simplexq.engine.stats.Window.Spread;
import io.simplexq.loadgen.report.html.Chart.Axis;
import io.simplexq.loadgen.report.html.Chart.Scale;
import io.simplexq.loadgen.report.html.Chart.XRange;
import io.simplexq.loadgen.report.html.Series.Point;
import io.simplexq.loadgen.report.html.Series.Style;
import io.simplexq.model.deployment.RequestClass;
import io.simplexq.model.text.Times;
import java.util.ArrayList;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/**
 * Latency over time, with the stages and the faults marked, for each run in which things change. Of
 * a list of streams, the fewest and the most are enough.
 */
final class TimeCharts {
  private static final int MAX_RUNS = 12;

  private final Result result;
  private final Experiment experiment;
  private final List<Window> timeline;
  private final double endSeconds;
  private final String tick;
  private final String unit;

  private TimeCharts(Result result, String unit) {
    this.result = result;
    this.experiment = result.experiment();
    this.timeline = result.observation().orElseThrow().timeline();
    double seenSeconds =
        timeline.stream().mapToDouble(one -> one.startSeconds() + one.seconds()).max().orElse(0);
    // A run that ends with its rebuild has no length of its own.
    this.endSeconds = experiment.endsWithRebuild() ? seenSeconds : experiment.expectedSeconds();
    this.tick = Times.longUnitFor(endSeconds);
    this.unit = unit;
  }

  static List<Chart> of(Findings findings) {
    IntSummaryStatistics streams =
        findings.results().stream().mapToInt(RebuildComparison::streams).summaryStatistics();
    List<Integer> extremes = List.of(streams.getMin(), streams.getMax());
    return findings.results().stream()
        .filter(result -> extremes.contains(RebuildComparison.streams(result)))
        .filter(result -> result.stageIndex() == 0 && result.observation().isPresent())
        .filter(result -> result.experiment().variesOverTime() || !result.faults().isEmpty())
        .limit(MAX_RUNS)
        .map(result -> new TimeCharts(result, findings.unit()).chart())
        .toList();
  }

  private Chart chart() {
    List<RequestClass> classes = result.stage().deployment().classes();
    List<Series> series = new ArrayList<>();
    for (RequestClass type : classes) {
      int colour = classes.indexOf(type);
      series.add(
          new Series(type.label() + " mean", Style.LINE, colour, points(type, Spread::mean)));
      if (type == result.leadClass()) {
        boolean tellsP99 = 2 * points(type, Spread::p99).size() > timeline.size();
        List<Point> tail = points(type, tellsP99 ? Spread::p99 : Spread::p90);
        series.add(
            new Series(type.label() + (tellsP99 ? " p99" : " p90"), Style.DOTTED, colour, tail));
      }
    }
    Axis time = Axis.linear("time (" + tick + ")").upTo(endSeconds / Times.unitSeconds(tick));
    return new Chart(title(), time, Axis.of("latency (" + unit + ")", Scale.LOG), series, spans());
  }

  /** Names the whole run that the result is part of. */
  private String title() {
    String variant = experiment.variant().isEmpty() ? "" : experiment.variant() + ", ";
    Stream<String> schedulers = experiment.stages().stream().map(one -> one.setting().scheduler());
    return experiment.stages().size() == 1
        ? result.label()
        : variant + schedulers.distinct().collect(joining(", then "));
  }

  private List<Point> points(RequestClass type, ToDoubleFunction<Spread> seconds) {
    List<Point> points = new ArrayList<>();
    for (Window window : timeline) {
      Spread spread = window.spread(type);
      // The windows past the end of a scaled rebuild have no length.
      if (spread != null && seconds.applyAsDouble(spread) > 0 && window.seconds() > 0) {
        double x = (window.startSeconds() + window.seconds() / 2) / Times.unitSeconds(tick);
        points.add(new Point(x, seconds.applyAsDouble(spread) / Times.unitSeconds(unit)));
      }
    }
    return points;
  }

  private List<XRange> spans() {
    List<XRange> spans = new ArrayList<>();
    List<Stage> stages = experiment.stages();
    if (stages.size() > 1) {
      for (int i = 0; i < stages.size(); i++) {
        double from = x(experiment.startNanos(i));
        spans.add(new XRange(from, x(experiment.startNanos(i + 1)), stages.get(i).name(), false));
      }
    }
    long rebuiltNanos =
        Times.toNanos(result.rebuild().map(RebuildSummary::seconds).orElse(endSeconds))
            + experiment.losses().stream().mapToLong(Fault::fromNanos).min().orElse(0);
    for (Fault fault : faults()) {
      double to = x(fault.lost() ? rebuiltNanos : fault.untilNanos());
      String label = fault.describe(experiment.placement()) + (fault.lost() ? ", rebuilding" : "");
      spans.add(new XRange(x(fault.fromNanos()), to, label, true));
    }
    return spans.stream().distinct().toList(); // The nodes of a host have the same span.
  }

  private double x(long nanos) {
    return Math.max(0, Math.min(endSeconds, Times.toSeconds(nanos))) / Times.unitSeconds(tick);
  }

  /**
   * A live node is back only once it has restarted, so what happened is shown and not what was
   * asked. A host's nodes restart one by one, so its fault is shown as it was asked.
   */
  private List<Fault> faults() {
    Observation.LiveDetails live = result.observation().orElseThrow().liveness();
    List<Fault> faults = new ArrayList<>(experiment.faults());
    if (live != null) {
      faults.removeIf(fault -> fault.isDown() && !fault.lost() && fault.host().isEmpty());
      faults.addAll(live.outages().stream().filter(outage -> !covers(faults, outage)).toList());
    }
    return faults.stream().filter(fault -> fault.untilNanos() > 0).toList();
  }

  private static boolean covers(List<Fault> asked, Fault outage) {
    return asked.stream()
        .filter(fault -> fault.isDown() && fault.node() == outage.node())
        .anyMatch(fault -> fault.overlaps(outage.fromNanos(), outage.untilNanos()));
  }
}
