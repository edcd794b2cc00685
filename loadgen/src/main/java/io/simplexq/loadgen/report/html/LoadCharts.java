package io.simplexq.loadgen.report.html;

import io.simplexq.engine.experiment.Stage;
import io.simplexq.engine.result.Findings;
import io.simplexq.engine.result.Forecasts;
import io.simplexq.engine.result.Result;
import io.simplexq.engine.stats.Observation;
import io.simplexq.engine.stats.Statistic;
import io.simplexq.model.deployment.Predictions;
import io.simplexq.model.deployment.RequestClass;
import io.simplexq.model.text.Times;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Latency against the hot rate: observed points over predicted curves. */
final class LoadCharts {
  private final List<RequestClass> classes;
  private final String unit;
  private final double unitSeconds;
  private final List<SchedulerCurves> sweeps;

  /** One scheduler's results, and theory over its whole stable range. */
  private record SchedulerCurves(
      String scheduler, List<Result> results, List<Double> rates, List<Predictions> forecasts) {
    List<Curves.Curve> curves(RequestClass type, Statistic statistic) {
      return Curves.of(
          rates, forecasts.stream().map(predictions -> predictions.of(type)).toList(), statistic);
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
        findings.results().stream()
            .filter(result -> !result.stage().isRamp() && result.experiment().losses().isEmpty())
            .toList();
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

  /** For each class, the mean and then the p99. */
  List<Chart> schedulersTogether() {
    return classes.stream()
        .flatMap(type -> Stream.of(together(type, Statistic.MEAN), together(type, Statistic.P99)))
        .toList();
  }

  private Chart together(RequestClass type, Statistic statistic) {
    List<Series> series = new ArrayList<>();
    for (int colour = 0; colour < sweeps.size(); colour++) {
      SchedulerCurves sweep = sweeps.get(colour);
      String name = sweep.scheduler();
      List<Series.Point> simulated = points(sweep, type, statistic, Result::simulated);
      List<Curves.Curve> curves = sweep.curves(type, statistic);
      series.add(
          new Series(
              name,
              Series.Style.MARKERS,
              colour,
              points(sweep, type, statistic, Result::measured)));
      series.add(new Series(name, Series.Style.HOLLOW_MARKERS, colour, simulated));
      series.add(
          curves.isEmpty()
              ? Series.guide(name, colour, simulated)
              : curves.get(0).series(name, colour, unitSeconds));
    }
    return chart(type.title() + ": " + statistic.label(), statistic, series);
  }

  List<Chart> modelsOfEach() {
    List<Chart> charts = new ArrayList<>();
    for (SchedulerCurves sweep : sweeps) {
      List<Curves.Curve> curves = sweep.curves(classes.get(0), Statistic.MEAN);
      if (!curves.isEmpty()) {
        List<Series> series = new ArrayList<>();
        series.add(
            new Series(
                "measured",
                Series.Style.MARKERS,
                PointCharts.BLACK,
                points(sweep, classes.get(0), Statistic.MEAN, Result::measured)));
        series.add(
            new Series(
                "simulated",
                Series.Style.HOLLOW_MARKERS,
                PointCharts.BLACK,
                points(sweep, classes.get(0), Statistic.MEAN, Result::simulated)));
        IntStream.range(0, curves.size())
            .forEach(i -> series.add(curves.get(i).series(curves.get(i).label(), i, unitSeconds)));
        charts.add(chart(sweep.scheduler(), Statistic.MEAN, series));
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

  private List<Series.Point> points(
      SchedulerCurves sweep,
      RequestClass type,
      Statistic statistic,
      Function<Result, @Nullable Observation> source) {
    return sweep.results().stream()
        .filter(result -> result.unsteadiness(type).isEmpty())
        .flatMap(
            result ->
                result
                    .latency(source.apply(result), type)
                    .filter(
                        latency -> statistic == Statistic.MEAN || statistic.isKnownFrom(latency))
                    .map(
                        latency ->
                            new Series.Point(
                                result.system().hotRate(),
                                statistic.of(latency) / unitSeconds,
                                statistic == Statistic.MEAN ? latency.ci95() / unitSeconds : 0))
                    .stream())
        .toList();
  }

  /** The curves run to infinity, so the axis ends a little above the points, or their low ends. */
  private Chart chart(String title, Statistic statistic, List<Series> series) {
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
        Chart.Axis.linear(statistic.label() + " latency (" + unit + ")").upTo(top),
        series);
  }
}
