package io.simplexq.loadgen.report.html;

import static java.util.Comparator.comparingDouble;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import io.simplexq.engine.result.Findings;
import io.simplexq.engine.result.Result;
import io.simplexq.engine.result.UpkeepWarnings;
import io.simplexq.engine.stats.RebuildSummary;
import io.simplexq.engine.stats.Statistic;
import io.simplexq.loadgen.report.ResultFields;
import io.simplexq.model.deployment.RebuildForecast;
import io.simplexq.model.deployment.RequestClass;
import io.simplexq.model.text.Times;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** A command's rebuilds side by side: how soon each ends, and what the clients suffer meanwhile. */
final class RebuildComparison {
  /** A rebuild's time has no interval. Times within this factor are taken as alike. */
  private static final double ALIKE = 1.03;

  private final List<Result> results;
  private final String unit;

  RebuildComparison(Findings findings) {
    unit = findings.unit();
    results =
        findings.results().stream()
            .filter(result -> result.rebuild().isPresent() || result.upkeep().forecast() != null)
            .toList();
  }

  static int streams(Result result) {
    return result.experiment().upkeep().rebuild().streams();
  }

  /** Empty if there is no rebuild. One that lost data had less to do, so it cannot win. */
  Optional<String> conclusion() {
    List<Result> ended =
        results.stream()
            .filter(RebuildComparison::savesAll)
            .sorted(comparingDouble(RebuildComparison::seconds))
            .toList();
    if (ended.isEmpty()) {
      return results.stream()
          .findAny()
          .map(any -> "No run ends with every block rebuilt; the warnings say why.");
    }
    Result first = ended.get(0);
    Result last = ended.get(ended.size() - 1);
    List<String> alike =
        ended.stream()
            .filter(result -> seconds(result) <= ALIKE * seconds(first))
            .map(this::name)
            .toList();
    String text =
        (first.rebuild().isEmpty() ? "By theory, where a model applies, " : "")
            + name(first)
            + (ended.size() == 1 ? " rebuilds in " : " rebuilds soonest, in ")
            + Times.formatLong(seconds(first))
            + (alike.size() == 1
                ? ""
                : ", with "
                    + Conclusion.some(alike.subList(1, alike.size()))
                    + " within 3% of that");
    if (!Double.isNaN(p99(first))) {
      text +=
          "; meanwhile its reads have a p99 of "
              + Times.format(p99(first))
              + ResultFields.healthyReads(first)
                  .map(healthy -> ", against " + Times.format(healthy.p99()) + " when healthy")
                  .orElse("");
    }
    if (alike.size() < ended.size()) {
      text +=
          ". The slowest, %s, takes %s%s"
              .formatted(
                  name(last),
                  Times.formatLong(seconds(last)),
                  Double.isNaN(p99(last)) ? "" : ", with a p99 of " + Times.format(p99(last)));
    }
    List<String> failed =
        results.stream().filter(result -> !savesAll(result)).map(this::name).toList();
    return Optional.of(
        text
            + (failed.isEmpty()
                ? "."
                : ". Not every block is rebuilt under " + Conclusion.some(failed) + "."));
  }

  /** The reads' p99 against the time, if there are several to compare, and then the progress. */
  List<Chart> charts() {
    Map<String, List<Result>> curves =
        results.stream().collect(groupingBy(this::curve, LinkedHashMap::new, toList()));
    List<Chart> charts = new ArrayList<>();
    if (results.size() > 1) {
      charts.add(tradeOff(curves));
    }
    if (varies(RebuildComparison::streams)) {
      curves.forEach(
          (curve, own) ->
              charts.add(progress("Progress of " + curve, own, RebuildComparison::streamsText)));
    } else {
      charts.add(progress("Progress", results, this::curve));
    }
    return charts;
  }

  private Chart tradeOff(Map<String, List<Result>> curves) {
    String tick =
        Times.longUnitFor(
            results.stream()
                .filter(RebuildComparison::savesAll)
                .mapToDouble(RebuildComparison::seconds)
                .max()
                .orElse(0));
    Series.Style markers =
        results.get(0).measured() == null ? Series.Style.HOLLOW_MARKERS : Series.Style.MARKERS;
    List<Series> series = new ArrayList<>();
    curves.forEach(
        (curve, own) -> {
          List<Series.Point> points =
              own.stream()
                  .filter(RebuildComparison::savesAll)
                  .map(
                      result ->
                          new Series.Point(
                              seconds(result) / Times.unitSeconds(tick),
                              p99(result) / Times.unitSeconds(unit),
                              0,
                              varies(RebuildComparison::streams)
                                  ? String.valueOf(streams(result))
                                  : ""))
                  .toList();
          int colour = series.size() / 2;
          series.add(new Series(curve, markers, colour, points));
          series.add(Series.guide(curve, colour, own.size() > 1 ? points : List.of()));
        });
    return new Chart(
        "The reads' p99 against the rebuild's time"
            + (varies(RebuildComparison::streams) ? ", by streams" : ""),
        Chart.Axis.linear("time of the rebuild (" + tick + ")"),
        Chart.Axis.linear("p99 during it (" + unit + ")"),
        series);
  }

  private static Chart progress(String title, List<Result> results, Function<Result, String> name) {
    Function<Result, List<RebuildSummary.Milestone>> steps =
        result -> result.rebuild().map(RebuildSummary::progress).orElse(List.of());
    String tick =
        Times.longUnitFor(
            results.stream()
                .map(steps)
                .flatMap(List::stream)
                .mapToDouble(RebuildSummary.Milestone::seconds)
                .max()
                .orElse(0));
    List<Series> series = new ArrayList<>();
    for (Result result : results) {
      series.add(
          new Series(
              name.apply(result),
              Series.Style.LINE,
              series.size(),
              steps.apply(result).stream()
                  .map(
                      step ->
                          new Series.Point(
                              step.seconds() / Times.unitSeconds(tick), 100 * step.share()))
                  .toList()));
    }
    return new Chart(
        title,
        Chart.Axis.linear("time since the loss (" + tick + ")"),
        Chart.Axis.linear("blocks rebuilt (%)").upTo(100),
        series);
  }

  private static boolean savesAll(Result result) {
    return Double.isFinite(seconds(result)) && UpkeepWarnings.dataLoss(result).isEmpty();
  }

  /** In the most real answer; infinite if it does not end. */
  private static double seconds(Result result) {
    RebuildForecast forecast = result.upkeep().forecast();
    return result
        .rebuild()
        .map(RebuildSummary::seconds)
        .orElse(forecast == null ? Double.NaN : forecast.seconds());
  }

  /** Of the reads during the rebuild; NaN if that is not known. */
  private static double p99(Result result) {
    return result.rebuild().isPresent()
        ? ResultFields.readsDuring(result)
            .filter(Statistic.P99::isKnownFrom)
            .map(Statistic.P99::of)
            .orElse(Double.NaN)
        : result
            .best(RequestClass.ALL)
            .map(best -> Statistic.P99.of(best).orElse(Double.NaN))
            .orElse(Double.NaN);
  }

  /** The code, and whatever else tells a result from the others, apart from its streams. */
  private String curve(Result result) {
    Function<Result, String> cancel = one -> one.stage().deployment().device().cancel().label();
    return result.system().code().spec()
        + (varies(cancel) ? ", cancel " + cancel.apply(result) : "")
        + (varies(Result::scheduler) ? ", " + result.scheduler() : "")
        + (varies(Result::point) ? result.point() : "");
  }

  private String name(Result result) {
    return curve(result)
        + (varies(RebuildComparison::streams) ? " with " + streamsText(result) : "");
  }

  private static String streamsText(Result result) {
    return streams(result) + (streams(result) == 1 ? " stream" : " streams");
  }

  private boolean varies(Function<Result, ?> part) {
    return results.stream().map(part).distinct().count() > 1;
  }
}
