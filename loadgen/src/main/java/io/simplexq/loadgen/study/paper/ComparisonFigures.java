package io.simplexq.loadgen.study.paper;

import static io.simplexq.engine.scheduler.SchedulerKind.FAIRNESS_FIRST;
import static io.simplexq.engine.scheduler.SchedulerKind.REPLICATE_TO_ALL;
import static io.simplexq.engine.scheduler.SchedulerKind.SELECT_ONE;
import static io.simplexq.loadgen.study.paper.Sweep.percent;

import io.simplexq.engine.stats.Latency;
import io.simplexq.loadgen.report.html.Chart;
import io.simplexq.loadgen.report.html.Curves;
import io.simplexq.loadgen.report.html.Series;
import io.simplexq.model.deployment.RequestClass;
import io.simplexq.model.distribution.Exponential;
import io.simplexq.model.system.StorageSystem;
import io.simplexq.model.theory.Theory;
import java.util.ArrayList;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The figures that set one scheduler, or one kind of traffic, against another. */
final class ComparisonFigures {
  private static final List<Integer> AVAILABILITIES = List.of(1, 3);
  private static final double GAIN_COLD_RATE = 0.1;

  private ComparisonFigures() {}

  static Figure mixedArrivals(SweepRunner runner) {
    List<Chart> charts = new ArrayList<>();
    DoubleSummaryStatistics savings = new DoubleSummaryStatistics();
    for (int t : AVAILABILITIES) {
      StorageSystem system = SweepRunner.system(t);
      int symbols = system.code().symbols();
      Sweep fixed = runner.sweep(REPLICATE_TO_ALL, system);
      Sweep mixed =
          runner.sweep(
              REPLICATE_TO_ALL,
              rates(fixed),
              total -> system.withRates(total / symbols, total / symbols));
      gains(mixed, fixed, RequestClass.HOT).forEach(gain -> savings.accept(gain.y()));
      charts.add(
          Sweep.latencyChart(
              "t = " + t,
              "total arrival rate",
              join(fixed.means("fixed", 0), mixed.means("mixed", 1)),
              List.of(fixed)));
    }
    return new Figure(
        "mixed-arrivals",
        "Fixed against mixed arrivals",
        "At the same total rate, requests spread evenly over the symbols are faster than requests"
            + " for one.",
        charts,
        savings.getMin() >= 0,
        "mixed arrivals save from "
            + percent(savings.getMin())
            + " to "
            + percent(savings.getMax())
            + " of the mean");
  }

  static Figure selectOne(SweepRunner runner) {
    List<Chart> charts = new ArrayList<>();
    StringJoiner finding = new StringJoiner("; ");
    boolean held = true;
    for (int t : AVAILABILITIES) {
      StorageSystem system = SweepRunner.system(t);
      Function<Double, StorageSystem> weighted =
          rate ->
              system.withHotRate(rate).withWeights(Theory.optimalWeights(system.withHotRate(rate)));
      Sweep all = runner.sweep(REPLICATE_TO_ALL, system);
      double ratio =
          runner.capacity(SELECT_ONE, system) / runner.capacity(REPLICATE_TO_ALL, system);
      List<Double> beyond =
          SweepRunner.rates(runner.capacity(SELECT_ONE, system)).stream()
              .filter(rate -> rate > 1.02 * Collections.max(rates(all)))
              .toList();
      Sweep one =
          runner.sweep(
              SELECT_ONE, Stream.concat(rates(all).stream(), beyond.stream()).toList(), weighted);
      List<Series.Point> gains = gains(all, one, RequestClass.HOT);
      double halfLoadGain = gains.get(gains.size() / 2 - 1).y();
      held &= gains.get(0).y() > 0 && halfLoadGain > 0 && ratio > 1;
      finding.add(
          "at t = "
              + t
              + " replicating saves "
              + percent(halfLoadGain)
              + " at half its capacity, and select-one carries "
              + percent(ratio - 1)
              + " more");
      charts.add(
          Sweep.latencyChart(
              "t = " + t,
              "hot arrival rate",
              join(
                  all.means("replicate-to-all", 0),
                  one.means("select-one with the best weights", 1)),
              List.of(all, one)));
    }
    return new Figure(
        "select-one",
        "Replicate-to-all against select-one",
        "Replicate-to-all is faster at low and middle load, and select-one is stable at higher"
            + " rates.",
        charts,
        held,
        finding.toString());
  }

  static Figure gainAndPain(SweepRunner runner) {
    List<Chart> charts = new ArrayList<>();
    StringJoiner finding = new StringJoiner("; ");
    boolean held = true;
    for (int t : AVAILABILITIES) {
      StorageSystem system = SweepRunner.system(t).withRates(0, GAIN_COLD_RATE);
      Sweep fair = runner.sweep(FAIRNESS_FIRST, system);
      Sweep all = runner.sweep(REPLICATE_TO_ALL, rates(fair), system::withHotRate);
      List<Series> series = new ArrayList<>();
      for (RequestClass type : List.of(RequestClass.HOT, RequestClass.COLD)) {
        int colour = type == RequestClass.HOT ? 1 : 0;
        series.add(
            new Series(
                type.label() + ", simulated",
                Series.Style.HOLLOW_MARKERS,
                colour,
                inPercent(gains(all, fair, type))));
        series.add(
            new Series(
                type.label() + ", measured",
                Series.Style.MARKERS,
                colour,
                inPercent(measuredGains(all, fair, type))));
      }
      charts.add(
          new Chart(
              "t = " + t + ", cold rate " + GAIN_COLD_RATE,
              Chart.Axis.linear("hot arrival rate (per unit of time)"),
              Chart.Axis.linear("gain of replicate-to-all (%)"),
              series));
      List<Series.Point> hot = gains(all, fair, RequestClass.HOT);
      List<Series.Point> cold = gains(all, fair, RequestClass.COLD);
      double hotGain = hot.get(hot.size() - 1).y();
      double coldPain = -cold.get(cold.size() - 1).y();
      held &= hot.get(0).y() > 0 && cold.get(0).y() > 0 && coldPain > hotGain;
      finding.add(
          "at t = "
              + t
              + " hot and cold gain "
              + percent(hot.get(0).y())
              + " and "
              + percent(cold.get(0).y())
              + " at the lowest rate, and at the highest hot gains "
              + percent(hotGain)
              + " while cold loses "
              + percent(coldPain));
    }
    return new Figure(
        "gain-and-pain",
        "Gain and pain of replicate-to-all over fairness-first",
        "At low load both classes gain. At high load the cold requests lose more than the hot ones"
            + " gain.",
        charts,
        held,
        finding.toString());
  }

  static Figure allocation(SweepRunner runner) {
    double budget = 3;
    List<Double> shares = IntStream.rangeClosed(2, 9).mapToObj(tenths -> tenths / 10.0).toList();
    Sweep sweep =
        runner.sweep(
            REPLICATE_TO_ALL,
            shares,
            share ->
                SweepRunner.system(1, new Exponential(2 / (budget * (1 - share))))
                    .withService(0, new Exponential(1 / (budget * share)))
                    .withHotRate(1));
    List<Series> series = new ArrayList<>(sweep.means("", Sweep.OBSERVED_COLOUR));
    for (Curves.Curve curve :
        Curves.of(
            shares,
            sweep.points().stream()
                .map(point -> point.result().forecast().of(RequestClass.HOT))
                .toList())) {
      if (Set.of("lead-chain", "mg1-high-traffic").contains(curve.model())) {
        series.add(curve.series(curve.label(), series.size() % 2, 1));
      }
    }
    List<Sweep.SweepPoint> points = sweep.points();
    long falls =
        IntStream.range(1, points.size())
            .filter(i -> points.get(i).mean() < points.get(i - 1).mean())
            .count();
    return new Figure(
        "rate-allocation",
        "Service-rate allocation",
        "The more of a fixed budget of service rate that the systematic node has, the lower the"
            + " mean.",
        List.of(
            new Chart(
                "t = 1, γ + 2μ = 3, hot rate 1",
                Chart.Axis.linear("the systematic node's share of the budget"),
                Chart.Axis.linear("mean hot latency (units of time)"),
                series)),
        falls == points.size() - 1,
        "the mean falls at "
            + falls
            + " of "
            + (points.size() - 1)
            + " steps, by "
            + percent(1 - points.get(points.size() - 1).mean() / points.get(0).mean())
            + " in all from a share of 0.2 to one of 0.9");
  }

  private static List<Double> rates(Sweep sweep) {
    return sweep.points().stream().map(Sweep.SweepPoint::x).toList();
  }

  /** The share of the other's mean that one saves, at each of its points. */
  private static List<Series.Point> gains(Sweep one, Sweep other, RequestClass type) {
    return IntStream.range(0, one.points().size())
        .mapToObj(
            i ->
                new Series.Point(
                    one.points().get(i).x(),
                    1
                        - one.points().get(i).latency(type).mean()
                            / other.points().get(i).latency(type).mean()))
        .toList();
  }

  private static List<Series.Point> measuredGains(Sweep one, Sweep other, RequestClass type) {
    ToDoubleFunction<Sweep.SweepPoint> mean =
        point ->
            Optional.ofNullable(point.measured())
                .map(summary -> summary.latency(type))
                .map(Latency::mean)
                .orElse(Double.NaN);
    return IntStream.range(0, one.points().size())
        .mapToObj(
            i ->
                new Series.Point(
                    one.points().get(i).x(),
                    1
                        - mean.applyAsDouble(one.points().get(i))
                            / mean.applyAsDouble(other.points().get(i))))
        .toList();
  }

  private static List<Series.Point> inPercent(List<Series.Point> shares) {
    return shares.stream().map(point -> new Series.Point(point.x(), 100 * point.y())).toList();
  }

  private static List<Series> join(List<Series> first, List<Series> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }
}
