package io.simplexq.loadgen.study.paper;

import static io.simplexq.engine.scheduler.SchedulerKind.REPLICATE_TO_ALL;
import static io.simplexq.loadgen.study.paper.Sweep.percent;

import io.simplexq.engine.stats.StageSummary;
import io.simplexq.loadgen.report.html.Chart;
import io.simplexq.loadgen.report.html.Series;
import io.simplexq.model.deployment.RequestClass;
import io.simplexq.model.text.Numbers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** The figures of who completes a request, and how it starts. */
final class ShareFigures {
  private static final Chart.Axis RATE = Chart.Axis.linear("hot arrival rate (per unit of time)");

  /** Types that are rarer than this are too noisy to compare with the next. */
  private static final int FEWEST_STARTS = 100;

  private ShareFigures() {}

  static Figure winningFractions(SweepRunner runner) {
    Sweep sweep = runner.sweep(REPLICATE_TO_ALL, SweepRunner.system(1));
    double bound = 3.0 / 5; // The paper's γν / (γν + 2μ²) with ν = γ + 2μ, at γ = μ = 1.
    ToDoubleFunction<StageSummary> wins = summary -> summary.systematicWins().orElseThrow();
    List<Series> series = new ArrayList<>(sweep.shares("systematic node", 0, wins));
    series.addAll(sweep.shares("recovery group", 1, summary -> 1 - wins.applyAsDouble(summary)));
    series.add(
        new Series(
            "lower bound on w_s",
            Series.Style.DOTTED,
            0,
            sweep.points().stream().map(point -> new Series.Point(point.x(), bound)).toList()));
    series.add(
        new Series(
            "upper bound on w_r",
            Series.Style.DOTTED,
            1,
            sweep.points().stream().map(point -> new Series.Point(point.x(), 1 - bound)).toList()));
    double[] gaps =
        sweep.points().stream()
            .mapToDouble(point -> wins.applyAsDouble(point.simulated()) - bound)
            .toArray();
    long above = Arrays.stream(gaps).filter(gap -> gap >= 0).count();
    return new Figure(
        "winning-fractions",
        "Winning fractions",
        "The systematic node completes at least 3/5 of the requests, and the bound tightens as the"
            + " load rises.",
        List.of(new Chart("t = 1", RATE, Chart.Axis.linear("share of requests completed"), series)),
        above == gaps.length && gaps[gaps.length - 1] < gaps[0],
        "its share is above the bound at "
            + above
            + " of "
            + gaps.length
            + " rates, by "
            + Numbers.format(gaps[0], 2)
            + " at the lowest and "
            + Numbers.format(gaps[gaps.length - 1], 2)
            + " at the highest");
  }

  static Figure conjecture(SweepRunner runner) {
    List<Chart> charts = new ArrayList<>();
    DoubleSummaryStatistics ratios = new DoubleSummaryStatistics();
    for (int t : List.of(3, 7)) {
      Sweep sweep = runner.sweep(REPLICATE_TO_ALL, SweepRunner.system(t));
      List<Series> series = new ArrayList<>();
      // A logarithmic axis has no place for a type that never occurred.
      IntStream.rangeClosed(0, t)
          .forEach(
              j ->
                  series.addAll(
                      sweep.shares(
                          "f_" + j,
                          j,
                          summary ->
                              summary.startTypes().get(j) > 0
                                  ? summary.startTypes().get(j)
                                  : Double.NaN)));
      charts.add(
          new Chart("t = " + t, RATE, Chart.Axis.of("share of starts", Chart.Scale.LOG), series));
      for (Sweep.SweepPoint point : sweep.points()) {
        List<Double> shares = point.simulated().startTypes();
        IntStream.rangeClosed(1, t)
            .filter(
                j -> shares.get(j - 1) * point.latency(RequestClass.HOT).count() >= FEWEST_STARTS)
            .forEach(j -> ratios.accept(shares.get(j) / shares.get(j - 1)));
      }
    }
    return new Figure(
        "conjecture",
        "The conjecture on start types",
        "Each type of start is rarer than the one before: f_(j−1) > f_j.",
        charts,
        ratios.getMax() < 1,
        "over "
            + ratios.getCount()
            + " pairs of types and rates, f_j is at most "
            + percent(ratios.getMax())
            + " of f_(j−1)");
  }
}
