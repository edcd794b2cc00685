package io.simplexq.loadgen.study.plan;

import io.simplexq.engine.result.Threshold;
import io.simplexq.engine.stats.Statistic;
import io.simplexq.loadgen.report.html.Chart;
import io.simplexq.loadgen.report.html.Series;
import io.simplexq.model.text.Times;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Function;

/** What each choice costs, against its latencies and its nines. */
record PlanCharts(Plan plan, PlanTable table) {
  private static final int BLUE = 0;
  private static final int RED = 1;
  private static final int GREEN = 2;
  private static final int GREY = 6;

  List<Chart> all() {
    List<Chart> charts = new ArrayList<>();
    double unitSeconds = Times.unitSeconds(table.unit);
    String axis = "latency (%s)".formatted(table.unit);
    for (PlanTable.LatencyColumn figure :
        table.targeted().isEmpty() ? table.latencies(Statistic.P99) : table.targeted()) {
      charts.add(
          chart(
              figure.label(),
              axis,
              unitSeconds,
              c -> c.latency(figure.type(), figure.statistic())));
    }
    charts.add(chart(Threshold.NINES, "nines of durability", 1, PlanTable::nines));
    charts.add(chart("rebuild.p99", axis, unitSeconds, c -> c.duringRebuild(Statistic.P99)));
    return charts;
  }

  private Chart chart(
      String figure, String axis, double unit, Function<Plan.Choice, OptionalDouble> value) {
    Function<Plan.Choice, Series.Point> point =
        choice -> new Series.Point(cost(choice), value.apply(choice).orElse(Double.NaN) / unit);
    Plan.Choice best = plan.best();
    String name = (best.meets() ? "chosen: " : "closest: ") + best.name();
    List<Series> series = new ArrayList<>();
    series.add(new Series(name, Series.Style.MARKERS, GREEN, List.of(point.apply(best))));
    series.add(new Series(name, Series.Style.HOLLOW_MARKERS, GREEN, List.of(point.apply(best))));
    for (boolean meets : List.of(true, false)) {
      series.add(
          new Series(
              meets ? "meets the targets" : "misses one",
              Series.Style.MARKERS,
              meets ? BLUE : RED,
              plan.choices().stream().skip(1).filter(c -> c.meets() == meets).map(point).toList()));
    }
    double least = plan.choices().stream().mapToDouble(this::cost).min().orElseThrow();
    double most = plan.choices().stream().mapToDouble(this::cost).max().orElseThrow();
    double from = Math.floor(10 * least - 0.5) / 10;
    double to = Math.ceil(10 * most + 0.5) / 10;
    for (Threshold target : plan.question().targets) {
      if (target.subject().equals(figure)) {
        double y = target.limit() / unit;
        List<Series.Point> ends = List.of(new Series.Point(from, y), new Series.Point(to, y));
        series.add(new Series(target.text(), Series.Style.DOTTED, GREY, ends));
      }
    }
    String cost = plan.onCluster() ? "storage" : "nodes";
    return new Chart(
        figure + " against " + cost,
        new Chart.Axis(
            cost + (plan.onCluster() ? " (x)" : ""), Chart.Scale.LINEAR, from, to, List.of()),
        Chart.Axis.linear(axis),
        series);
  }

  private double cost(Plan.Choice choice) {
    return plan.onCluster() ? choice.code().storageOverhead() : choice.code().nodes();
  }
}
