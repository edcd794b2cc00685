package io.simplexq.loadgen.report.html;

import static java.util.Objects.requireNonNull;

import io.simplexq.engine.result.Cost;
import io.simplexq.engine.result.Findings;
import io.simplexq.engine.result.Result;
import io.simplexq.engine.stats.Latency;
import io.simplexq.engine.stats.Observation;
import io.simplexq.model.deployment.Placement;
import io.simplexq.model.deployment.RequestClass;
import io.simplexq.model.system.Percentiles;
import io.simplexq.model.system.Prediction;
import io.simplexq.model.text.Times;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Charts of one result for each scheduler: the stable one with the highest rate. */
final class PointCharts {
  /** The palette's last colour, for observations among several models. */
  static final int BLACK = 7;

  private static final int MOST_BARS = 40;

  private final Findings findings;
  private final List<Result> chosen;
  private final double unitSeconds;

  PointCharts(Findings findings) {
    this.findings = findings;
    this.unitSeconds = Times.unitSeconds(findings.unit());
    Comparator<Result> preference =
        Comparator.comparing((Result result) -> result.load().isStable())
            .thenComparingDouble(
                result -> (result.load().isStable() ? 1 : -1) * result.stage().peakLeadRate());
    Map<String, Result> best = new LinkedHashMap<>();
    findings
        .results()
        .forEach(result -> best.merge(result.policy(), result, BinaryOperator.maxBy(preference)));
    this.chosen = List.copyOf(best.values());
  }

  List<Chart> distributions() {
    List<Chart> charts = new ArrayList<>();
    for (RequestClass type : findings.classes()) {
      List<Series> series = new ArrayList<>();
      for (int colour = 0; colour < chosen.size(); colour++) {
        Result result = chosen.get(colour);
        String name = result.label() + ", " + Conclusion.load(result);
        Series.Style markers =
            result.measured() == null ? Series.Style.HOLLOW_MARKERS : Series.Style.MARKERS;
        series.add(
            new Series(
                name,
                markers,
                colour,
                points(result.observed(type).map(Latency::curve).orElse(List.of()))));
        Optional<Prediction> predicted =
            result.forecast().of(type).stream()
                .filter(prediction -> prediction.percentiles() != null)
                .findFirst();
        if (predicted.isPresent()) {
          series.add(
              new Series(
                  name,
                  Series.styleOf(predicted.get().kind()),
                  colour,
                  points(quantiles(requireNonNull(predicted.get().percentiles())))));
        }
      }
      charts.add(
          new Chart(
              type.title(),
              Chart.Axis.of("percentile", Chart.Scale.PERCENTILE),
              latencyAxis("latency"),
              series));
    }
    return charts;
  }

  List<Chart> cancellation() {
    List<Result> delayed =
        findings.results().stream()
            .filter(
                result -> result.freeCancel() != null && !result.isOverloaded(result.leadClass()))
            .toList();
    String delay = Times.format(Times.toSeconds(findings.first().experiment().cancelDelayNanos()));
    List<Series> series =
        List.of(
            bars("simulated, free", 0, delayed, Result::freeCancel),
            bars("simulated, " + delay + " late", 1, delayed, Result::simulated),
            bars("measured, raw timing", 2, delayed, Result::measured));
    return List.of(
        new Chart(
            findings.first().leadClass().title(),
            Chart.Axis.categories("", delayed.stream().map(Result::label).toList()),
            latencyAxis("mean latency"),
            series));
  }

  List<Chart> nodes() {
    return chosen.stream()
        .flatMap(result -> result.cost().map(cost -> nodes(result, cost)).stream())
        .toList();
  }

  /**
   * A cluster's nodes are sorted by load, and a large one is shown by a sample that runs from its
   * busiest node to its least busy.
   */
  private static Chart nodes(Result result, Cost cost) {
    boolean sorted = result.stage().deployment().cluster() != null;
    List<Integer> all =
        sorted ? cost.nodesByLoad() : IntStream.range(0, cost.nodes().size()).boxed().toList();
    List<Integer> shown =
        !sorted || all.size() <= MOST_BARS
            ? all
            : IntStream.range(0, MOST_BARS)
                .mapToObj(bar -> all.get(bar * (all.size() - 1) / (MOST_BARS - 1)))
                .toList();
    List<Observation.NodeUse> use = shown.stream().map(cost.nodes()::get).toList();
    Placement placement = result.experiment().placement();
    String title =
        result.label()
            + (sorted
                ? ": "
                    + (shown.size() < all.size() ? shown.size() + " of " : "")
                    + all.size()
                    + " nodes by load; the busiest is "
                    + placement.nodeName(all.get(0))
                : "");
    return new Chart(
        title,
        Chart.Axis.categories("node", shown.stream().map(placement::nodeName).toList()),
        Chart.Axis.linear("share of the time (%)").upTo(100),
        List.of(
            shares("useful", 0, use, Observation.NodeUse::useful),
            shares("wasted", 1, use, Observation.NodeUse::wasted)));
  }

  private static Series shares(
      String name,
      int colour,
      List<Observation.NodeUse> use,
      ToDoubleFunction<Observation.NodeUse> share) {
    return new Series(
        name,
        Series.Style.STACKED_BARS,
        colour,
        IntStream.range(0, use.size())
            .mapToObj(node -> new Series.Point(node, 100 * share.applyAsDouble(use.get(node))))
            .toList());
  }

  private Series bars(
      String name,
      int colour,
      List<Result> results,
      Function<Result, @Nullable Observation> source) {
    List<Series.Point> points = new ArrayList<>();
    for (int i = 0; i < results.size(); i++) {
      Optional<Latency> latency =
          results.get(i).latency(source.apply(results.get(i)), results.get(i).leadClass());
      points.add(new Series.Point(i, latency.map(Latency::mean).orElse(Double.NaN) / unitSeconds));
    }
    return new Series(name, Series.Style.BARS, colour, points);
  }

  private static List<Latency.Quantile> quantiles(Percentiles at) {
    return List.of(
        new Latency.Quantile(0.5, at.p50()),
        new Latency.Quantile(0.9, at.p90()),
        new Latency.Quantile(0.99, at.p99()),
        new Latency.Quantile(0.999, at.p999()));
  }

  private List<Series.Point> points(List<Latency.Quantile> quantiles) {
    return quantiles.stream()
        .map(
            quantile ->
                new Series.Point(1 / (1 - quantile.share()), quantile.seconds() / unitSeconds))
        .toList();
  }

  private Chart.Axis latencyAxis(String name) {
    return Chart.Axis.linear(name + " (" + findings.unit() + ")");
  }
}
