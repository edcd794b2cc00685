package io.simplexq.loadgen.serve;

import io.simplexq.engine.experiment.Fault;
import io.simplexq.engine.stats.Latency;
import io.simplexq.engine.stats.Statistic;
import io.simplexq.engine.stats.Window;
import io.simplexq.loadgen.report.html.Chart;
import io.simplexq.loadgen.report.html.Series;
import io.simplexq.loadgen.report.metrics.Monitor;
import io.simplexq.loadgen.report.metrics.Snapshot;
import io.simplexq.model.deployment.Placement;
import io.simplexq.model.deployment.RequestClass;
import io.simplexq.model.system.Prediction;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The control page's charts: the last few minutes' latencies, and the nodes' load. */
final class HistoryCharts {
  private static final double MILLIS = 1e3;

  private final List<Monitor.Moment> history;
  private final double nowSeconds;

  private HistoryCharts(List<Monitor.Moment> history) {
    this.history = history;
    this.nowSeconds = end(history.get(history.size() - 1));
  }

  static List<Chart> of(List<Monitor.Moment> history) {
    if (history.isEmpty()) {
      return List.of();
    }
    // A class that has had no request gets no chart.
    List<RequestClass> classes =
        Stream.of(RequestClass.values())
            .filter(
                type -> history.stream().anyMatch(moment -> moment.measured().spread(type) != null))
            .toList();
    HistoryCharts charts = new HistoryCharts(history);
    List<Chart> all = new ArrayList<>(List.of(charts.p99s(classes)));
    classes.forEach(type -> all.add(charts.means(type)));
    all.add(charts.nodes());
    return all;
  }

  private Chart p99s(List<RequestClass> classes) {
    List<Series> series =
        classes.stream()
            .map(
                type ->
                    series(
                        type.label(),
                        Series.Style.LINE,
                        classes.indexOf(type),
                        history,
                        moment -> Optional.ofNullable(moment.p99s().get(type))))
            .toList();
    return new Chart(
        "Measured p99, once a class has had "
            + Statistic.P99.fewestRequests()
            + " requests in a minute",
        timeAxis(),
        Chart.Axis.linear("p99 latency (ms)"),
        series,
        spans());
  }

  private Chart nodes() {
    Monitor.Moment last = history.get(history.size() - 1);
    Placement placement = last.snapshot().stage().deployment().placement();
    return new Chart(
        "Each node's load now",
        Chart.Axis.categories(
            "node", IntStream.range(0, placement.nodes()).mapToObj(placement::nodeName).toList()),
        Chart.Axis.linear("share of the time (%)").upTo(100),
        List.of(
            new Series(
                "busy",
                Series.Style.BARS,
                0,
                IntStream.range(0, placement.nodes())
                    .mapToObj(node -> new Series.Point(node, 100 * last.busy().get(node)))
                    .toList())));
  }

  private Chart means(RequestClass type) {
    List<Series> series = new ArrayList<>();
    series.add(
        series(
            "measured", Series.Style.MARKERS, 0, history, moment -> mean(moment.measured(), type)));
    series.add(
        series(
            "simulated",
            Series.Style.HOLLOW_MARKERS,
            2,
            history,
            moment -> mean(moment.simulated(), type)));
    // Lines break where the stage changes or a fault comes or goes.
    for (List<Monitor.Moment> run :
        runs(snapshot -> List.of(snapshot.stage(), snapshot.faults()))) {
      series.add(
          series(
              "stage's mean so far",
              Series.Style.LINE,
              0,
              run,
              moment ->
                  Optional.ofNullable(moment.snapshot().measured().latency(type))
                      .map(Latency::mean)));
      series.add(
          series(
              "predicted",
              Series.Style.DASHED,
              1,
              run,
              moment ->
                  moment.snapshot().forecast().of(type).stream()
                      .findFirst()
                      .map(Prediction::mean)));
    }
    return new Chart(
        type.title(), timeAxis(), Chart.Axis.linear("mean latency (ms)"), series, spans());
  }

  private List<Chart.XRange> spans() {
    List<Chart.XRange> spans = new ArrayList<>();
    runs(Snapshot::stage)
        .forEach(
            run ->
                spans.add(span(run, run.get(0).snapshot().stage().setting().scheduler(), false)));
    runs(Snapshot::faults).stream()
        .filter(run -> !run.get(0).snapshot().faults().isEmpty())
        .forEach(
            run ->
                spans.add(
                    span(
                        run,
                        Fault.describe(
                            run.get(0).snapshot().faults(),
                            run.get(0).snapshot().stage().deployment().placement()),
                        true)));
    return spans;
  }

  /** The same for every chart, in whole minutes. */
  private Chart.Axis timeAxis() {
    double seconds = nowSeconds - history.get(0).measured().startSeconds();
    return new Chart.Axis(
        "seconds from now", Chart.Scale.LINEAR, -60 * Math.ceil(seconds / 60), 0.0, List.of());
  }

  /** The history, split wherever something about it changes. */
  private List<List<Monitor.Moment>> runs(Function<Snapshot, Object> key) {
    List<List<Monitor.Moment>> runs = new ArrayList<>();
    for (int i = 0; i < history.size(); i++) {
      if (i == 0
          || !key.apply(history.get(i).snapshot())
              .equals(key.apply(history.get(i - 1).snapshot()))) {
        runs.add(new ArrayList<>());
      }
      runs.get(runs.size() - 1).add(history.get(i));
    }
    return runs;
  }

  private Series series(
      String name,
      Series.Style style,
      int colour,
      List<Monitor.Moment> moments,
      Function<Monitor.Moment, Optional<Double>> seconds) {
    return new Series(
        name,
        style,
        colour,
        moments.stream()
            .map(
                moment ->
                    new Series.Point(
                        end(moment) - nowSeconds,
                        MILLIS * seconds.apply(moment).orElse(Double.NaN)))
            .toList());
  }

  private Chart.XRange span(List<Monitor.Moment> run, String label, boolean fault) {
    return new Chart.XRange(
        run.get(0).measured().startSeconds() - nowSeconds,
        end(run.get(run.size() - 1)) - nowSeconds,
        label,
        fault);
  }

  private static Optional<Double> mean(Window window, RequestClass type) {
    return Optional.ofNullable(window.spread(type)).map(Window.Spread::mean);
  }

  private static double end(Monitor.Moment moment) {
    return moment.measured().startSeconds() + moment.measured().seconds();
  }
}
