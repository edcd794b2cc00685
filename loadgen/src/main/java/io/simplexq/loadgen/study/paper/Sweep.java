package io.simplexq.loadgen.study.paper;

import static java.util.Objects.requireNonNull;

import io.simplexq.engine.result.Forecasts;
import io.simplexq.engine.result.Result;
import io.simplexq.engine.stats.Latency;
import io.simplexq.engine.stats.StageSummary;
import io.simplexq.loadgen.report.html.Chart;
import io.simplexq.loadgen.report.html.Curves;
import io.simplexq.loadgen.report.html.Series;
import io.simplexq.model.deployment.RequestClass;
import io.simplexq.model.text.Numbers;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** One scheduler on one system at several points. Time is in units of the paper's 1/μ. */
record Sweep(List<SweepPoint> points) {
  static final int OBSERVED_COLOUR = 7;

  /** Where it is on the x axis, and its simulation. One point of a sweep may be measured too. */
  record SweepPoint(double x, Result result, @Nullable StageSummary measured) {
    StageSummary simulated() {
      return result.summary().orElseThrow();
    }

    Latency latency(RequestClass type) {
      return result.observed(type).orElseThrow();
    }

    double mean() {
      return latency(RequestClass.HOT).mean();
    }

    double predicted(String model) {
      return result.forecast().of(RequestClass.HOT).stream()
          .filter(one -> one.model().equals(model))
          .findFirst()
          .orElseThrow()
          .mean();
    }

    /** Whether the hot mean lies between two values, as far as its interval can tell. */
    boolean isBetween(double low, double high) {
      double interval = latency(RequestClass.HOT).ci95();
      return mean() + interval >= low && mean() - interval <= high;
    }
  }

  /** The simulated hot means, and the measured one if there is one. */
  List<Series> means(String name, int colour) {
    return series(
        name,
        colour,
        (x, summary, unitSeconds) -> {
          Latency latency = requireNonNull(summary.latency(RequestClass.HOT));
          return new Series.Point(x, latency.mean() / unitSeconds, latency.ci95() / unitSeconds);
        });
  }

  List<Series> shares(String name, int colour, ToDoubleFunction<StageSummary> share) {
    return series(
        name,
        colour,
        (x, summary, unitSeconds) -> new Series.Point(x, share.applyAsDouble(summary)));
  }

  /** The mean size of a model's relative error. It is infinite if the model is ever unstable. */
  double meanError(String model) {
    return points.stream()
        .mapToDouble(point -> Math.abs(point.predicted(model) / point.mean() - 1))
        .average()
        .orElseThrow();
  }

  /** The hot means over some models' curves, which stop at the last point. */
  Chart chart(String title, List<String> models) {
    Result last = points.get(points.size() - 1).result();
    List<Double> rates = Curves.rates(last.system().hotRate() / 0.98, 30);
    List<Curves.Curve> curves =
        Curves.of(
            rates,
            rates.stream()
                .map(
                    rate ->
                        Forecasts.at(last.experiment(), last.stage(), rate).of(RequestClass.HOT))
                .toList());
    List<Series> series = new ArrayList<>(means("", OBSERVED_COLOUR));
    curves.stream()
        .filter(curve -> models.contains(curve.model()))
        .forEach(
            curve -> series.add(curve.series(curve.label(), models.indexOf(curve.model()), 1)));
    return latencyChart(title, "hot arrival rate", series, List.of(this));
  }

  static Chart latencyChart(String title, String rate, List<Series> series, List<Sweep> sweeps) {
    double top =
        sweeps.stream()
            .flatMap(sweep -> sweep.points().stream())
            .mapToDouble(SweepPoint::mean)
            .max()
            .orElseThrow();
    return new Chart(
        title,
        Chart.Axis.linear(rate + " (per unit of time)"),
        Chart.Axis.linear("mean hot latency (units of time)").upTo(1.3 * top),
        series);
  }

  static String percent(double share) {
    return Double.isFinite(share)
        ? Numbers.format(100 * share, Math.abs(share) < 1 ? 2 : 3) + "%"
        : "an unbounded amount";
  }

  private interface Plot {
    Series.Point at(double x, StageSummary summary, double unitSeconds);
  }

  private List<Series> series(String name, int colour, Plot plot) {
    String lead = name.isEmpty() ? "" : name + ", ";
    return List.of(
        new Series(
            lead + "simulated",
            Series.Style.HOLLOW_MARKERS,
            colour,
            points.stream().map(point -> plot.at(point.x(), point.simulated(), 1)).toList()),
        new Series(
            lead + "measured",
            Series.Style.MARKERS,
            colour,
            points.stream()
                .filter(point -> point.measured() != null)
                .map(
                    point ->
                        plot.at(
                            point.x(),
                            requireNonNull(point.measured()),
                            SweepRunner.LIVE_UNIT_SECONDS))
                .toList()));
  }
}
