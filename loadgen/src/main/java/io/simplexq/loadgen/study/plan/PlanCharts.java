package io.simplexq.loadgen.study.plan;

import io.simplexq.engine.result.Threshold;
import io.simplexq.engine.stats.Statistic;
import io.simplexq.loadgen.report.html.Chart;
import io.simplexq.loadgen.report.html.Chart.Axis;
import io.simplexq.loadgen.report.html.Series;
import io.simplexq.loadgen.report.html.Series.Point;
import io.simplexq.loadgen.report.html.Series.Style;
import io.simplexq.loadgen.study.plan.Plan.Choice;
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
      charts.add(chart(figure.label(), axis, unitSeconds, figure::of));
    }
    charts.add(chart(Threshold.NINES, "nines of durability", 1, PlanTable::nines));
    charts.add(chart("rebuild.p99", axis, unitSeconds, c -> c.duringRebuild(Statistic.P99)));
    return charts;
  }

  private Chart chart(
      String figure, String axis, double unit, Function<Choice, OptionalDouble> value) {
    Function<Choice, Point> point =
        choice -> new Point(cost(choice), value.apply(choice).orElse(Double.NaN) / unit);
    Choice best = plan.best();
    String name = (best.meets() ? "chosen: " : "closest: ") + best.name();
    List<Series> series = new ArrayList<>();
    series.add(new Series(name, Style.MARKERS, GREEN, List.of(point.apply(best))));
    series.add(new Series(name, Style.HOLLOW_MARKERS, GREEN, List.of(point.apply(best))));
    List<Choice> others = plan.choices().subList(1, plan.choices().size());
    List<Point> meeting = others.stream().filter(Choice::meets).map(point).toList();
    List<Point> missing = others.stream().filter(choice -> !choice.meets()).map(point).toList();
    series.add(new Series("meets the targets", Style.MARKERS, BLUE, meeting));
    series.add(new Series("misses one", Style.MARKERS, RED, missing));
    double least = plan.choices().stream().mapToDouble(this::cost).min().orElseThrow();
    double most = plan.choices().stream().mapToDouble(this::cost).max().orElseThrow();
    double from = Math.floor(10 * least - 0.5) / 10;
    double to = Math.ceil(10 * most + 0.5) / 10;
    for (Threshold target : plan.question().targets) {
      if (target.subject().equals(figure)) {
        double y = target.limit() / unit;
        List<Point> ends = List.of(new Point(from, y), new Point(to, y));
        series.add(new Series(target.text(), Style.DOTTED, GREY, ends));
      }
    }
    String cost = plan.onCluster() ? "storage" : "nodes";
    Axis x = Axis.between(cost + (plan.onCluster() ? " (x)" : ""), from, to);
    return new Chart(figure + " against " + cost, x, Axis.linear(axis), series);
  }

  private double cost(Choice choice) {
    return plan.onCluster() ? choice.code().storageOverhead() : choice.code().nodes();
  }
}
