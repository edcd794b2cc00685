package io.simplexq.loadgen.report.html;

import io.simplexq.engine.experiment.Stage;
import io.simplexq.engine.result.Findings;
import io.simplexq.engine.result.Forecasts;
import io.simplexq.engine.result.Result;
import io.simplexq.engine.stats.Observation;
import io.simplexq.model.deployment.Predictions;
import io.simplexq.model.deployment.RequestClass;
import io.simplexq.model.text.Times;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Mean latency against the hot rate: observed points over predicted curves. */
final class LoadCharts {
  private final List<RequestClass> classes;
  private final String unit;
  private final double unitSeconds;
  private final List<SchedulerCurves> sweeps;

  /** One scheduler's results, and theory over its whole stable range. */
  private record SchedulerCurves(
      String scheduler, List<Result> results, List<Double> rates, List<Predictions> forecasts) {
    List<Curves.Curve> curves(RequestClass type) {
      return Curves.of(rates, forecasts.stream().map(predictions -> predictions.of(type)).toList());
    }
  }

  LoadCharts(Findings findings) {
    classes = findings.classes();
    unit = findings.unit();
    unitSeconds = Times.unitSeconds(unit);
    // A curve holds all else equal, so it can stand only behind stages that differ in the hot rate
    // alone.
    Map<String, List<Result>> byScheduler = new LinkedHashMap<>();
    List<Result> steady =
        findings.results().stream().filter(result -> !result.stage().isRamp()).toList();
    steady.stream()
        .filter(
            result ->
                isLike(
                    result,
                    steady.stream()
                        .filter(
                            other ->
                                other.experiment().variant().equals(result.experiment().variant()))
                        .findFirst()
                        .orElseThrow()))
        .forEach(
            result ->
                byScheduler
                    .computeIfAbsent(result.policy(), name -> new ArrayList<>())
                    .add(result));
    sweeps = byScheduler.values().stream().map(LoadCharts::sweep).toList();
  }

  List<Chart> schedulersTogether() {
    List<Chart> charts = new ArrayList<>();
    for (RequestClass type : classes) {
      List<Series> series = new ArrayList<>();
      for (int colour = 0; colour < sweeps.size(); colour++) {
        SchedulerCurves sweep = sweeps.get(colour);
        series.addAll(observed(sweep, type, sweep.scheduler(), sweep.scheduler(), colour));
        if (!sweep.curves(type).isEmpty()) {
          series.add(sweep.curves(type).get(0).series(sweep.scheduler(), colour, unitSeconds));
        } else {
          series.add(
              new Series(
                  sweep.scheduler(),
                  Series.Style.GUIDE,
                  colour,
                  points(sweep, type, Result::simulated).stream()
                      .map(point -> new Series.Point(point.x(), point.y()))
                      .sorted(Comparator.comparingDouble(Series.Point::x))
                      .toList()));
        }
      }
      charts.add(chart(type.title(), series));
    }
    return charts;
  }

  List<Chart> modelsOfEach() {
    List<Chart> charts = new ArrayList<>();
    for (SchedulerCurves sweep : sweeps) {
      List<Curves.Curve> curves = sweep.curves(classes.get(0));
      if (!curves.isEmpty()) {
        List<Series> series =
            new ArrayList<>(
                observed(sweep, classes.get(0), "measured", "simulated", PointCharts.BLACK));
        IntStream.range(0, curves.size())
            .forEach(i -> series.add(curves.get(i).series(curves.get(i).label(), i, unitSeconds)));
        charts.add(chart(sweep.scheduler(), series));
      }
    }
    return charts;
  }

  private static boolean isLike(Result one, Result other) {
    return one.stage()
        .deployment()
        .withStripe(one.system().withHotRate(0).withWeights(other.system().weights()))
        .equals(other.stage().deployment().withLeadRate(0));
  }

  private static SchedulerCurves sweep(List<Result> results) {
    Result first = results.get(0);
    Stage stage = first.stage();
    double capacity = stage.capacity().leadRate();
    boolean predictable =
        results.stream().anyMatch(result -> !result.forecast().isEmpty())
            && capacity > 0
            && Double.isFinite(capacity);
    if (!predictable) {
      return new SchedulerCurves(first.policy(), results, List.of(), List.of());
    }
    List<Double> rates = Curves.rates(capacity, stage.deployment().nodes() > 7 ? 14 : 32);
    List<Predictions> forecasts =
        rates.parallelStream().map(rate -> Forecasts.at(first.experiment(), stage, rate)).toList();
    return new SchedulerCurves(first.policy(), results, rates, forecasts);
  }

  private List<Series> observed(
      SchedulerCurves sweep,
      RequestClass type,
      String measuredName,
      String simulatedName,
      int colour) {
    return List.of(
        new Series(
            measuredName, Series.Style.MARKERS, colour, points(sweep, type, Result::measured)),
        new Series(
            simulatedName,
            Series.Style.HOLLOW_MARKERS,
            colour,
            points(sweep, type, Result::simulated)));
  }

  private List<Series.Point> points(
      SchedulerCurves sweep, RequestClass type, Function<Result, @Nullable Observation> source) {
    return sweep.results().stream()
        .filter(result -> result.unsteadiness(type).isEmpty())
        .flatMap(
            result ->
                result
                    .latency(source.apply(result), type)
                    .map(
                        latency ->
                            new Series.Point(
                                result.system().hotRate(),
                                latency.mean() / unitSeconds,
                                latency.ci95() / unitSeconds))
                    .stream())
        .toList();
  }

  /** The curves run to infinity, so the axis ends a little above the points, or their low ends. */
  private Chart chart(String title, List<Series> series) {
    double top = 0;
    for (Series one : series) {
      boolean markers =
          one.style() == Series.Style.MARKERS || one.style() == Series.Style.HOLLOW_MARKERS;
      top =
          Math.max(
              top,
              markers
                  ? one.points().stream().mapToDouble(point -> 1.25 * point.y()).max().orElse(0)
                  : one.style() == Series.Style.GUIDE
                      ? 0
                      : 5 * one.points().stream().mapToDouble(Series.Point::y).min().orElse(0));
    }
    return new Chart(
        title,
        Chart.Axis.linear(
            classes.get(0) == RequestClass.ALL ? "requests a second" : "hot requests a second"),
        Chart.Axis.linear("mean latency (" + unit + ")").upTo(top),
        series);
  }
}
