package io.simplexq.loadgen.report;

import static io.simplexq.loadgen.report.format.TextTable.Column.figures;
import static io.simplexq.loadgen.report.format.TextTable.Column.words;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.simplexq.engine.experiment.Fault;
import io.simplexq.engine.result.Findings;
import io.simplexq.engine.result.Result;
import io.simplexq.engine.stats.Latency;
import io.simplexq.engine.stats.RebuildSummary;
import io.simplexq.engine.stats.Statistic;
import io.simplexq.loadgen.report.format.TextTable;
import io.simplexq.model.code.Code;
import io.simplexq.model.text.Numbers;
import io.simplexq.model.text.Sizes;
import io.simplexq.model.text.Times;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** What each code costs and survives, and its rebuilds. */
public final class UpkeepTables {
  public static final String DURABILITY_CAVEAT =
      "Durability assumes independent failures, no unreadable sectors, and nothing safe until a"
          + " rebuild ends. It compares codes, and promises nothing.";

  /** A table, with a sentence before it and any after. */
  public record Captioned(String caption, TextTable table, List<String> notes) {}

  private UpkeepTables() {}

  /** None for the paper's system, unless its durability was asked about. */
  public static List<Captioned> of(Findings findings) {
    List<Captioned> tables = new ArrayList<>();
    List<Result> rebuilt =
        findings.results().stream()
            .filter(result -> result.rebuild().isPresent() || result.upkeep().forecast() != null)
            .toList();
    if (!rebuilt.isEmpty()) {
      tables.add(rebuilds(rebuilt, findings.unit()));
    }
    if (findings.first().stage().deployment().cluster() != null
        || findings.first().upkeep().risk() != null) {
      tables.add(codes(findings.results()));
    }
    return tables;
  }

  private static Captioned rebuilds(List<Result> results, String unit) {
    Map<TextTable.Column, Function<Result, String>> columns = new LinkedHashMap<>();
    Function<Double, String> time =
        seconds -> Double.isFinite(seconds) ? Times.formatLong(seconds) : "-";
    Function<Latency, String> mean =
        latency -> TextTable.figure(latency.mean() / Times.unitSeconds(unit));
    Function<Latency, String> p99 =
        latency ->
            Statistic.P99.isKnownFrom(latency)
                ? TextTable.figure(latency.p99() / Times.unitSeconds(unit))
                : ResultRows.TOO_FEW;
    columns.put(words(""), labels(results));
    columns.put(
        figures("blocks"), r -> r.rebuild().map(seen -> String.valueOf(seen.blocks())).orElse(""));
    columns.put(
        figures("moved"),
        r ->
            r.rebuild()
                .map(
                    seen ->
                        Sizes.formatDecimal(
                            seen.blocksMoved()
                                * (double)
                                    requireNonNull(r.stage().deployment().cluster()).blockBytes()))
                .orElse(""));
    columns.put(
        figures("measured"),
        r -> r.rebuild(r.measured()).map(RebuildSummary::seconds).map(time).orElse(""));
    columns.put(
        figures("simulated"),
        r -> r.rebuild(r.simulated()).map(RebuildSummary::seconds).map(time).orElse(""));
    columns.put(
        figures("predicted"),
        r ->
            ResultFields.predicted(r)
                .map(forecast -> "≈ " + Times.formatLong(forecast.seconds()))
                .orElse(""));
    columns.put(figures("read mean"), r -> beside(r, mean));
    columns.put(figures("read p99"), r -> beside(r, p99));
    double scale =
        results.stream()
            .flatMap(result -> result.rebuild().stream())
            .mapToDouble(RebuildSummary::scale)
            .max()
            .orElse(1);
    Result first = results.get(0);
    return new Captioned(
        "The rebuild's time after "
            + Fault.describe(first.experiment().losses(), first.experiment().placement())
                .replace(" lost", "")
            + " "
            + (first.experiment().losses().size() == 1 ? "is" : "are")
            + " lost"
            + (ResultFields.readsDuring(first).isEmpty()
                ? "."
                : ", and the reads during it (and when healthy), in " + unit + "."),
        TextTable.of(results, columns),
        scale == 1
            ? List.of()
            : List.of(
                "Only part of the rebuild was simulated, as little as 1 stripe in "
                    + Numbers.format(scale, 3)
                    + ", and its figures are scaled up."));
  }

  private static String beside(Result result, Function<Latency, String> cell) {
    return ResultFields.readsDuring(result).map(cell).orElse("")
        + ResultFields.healthyReads(result)
            .map(healthy -> " (" + cell.apply(healthy) + ")")
            .orElse("");
  }

  private static Captioned codes(List<Result> all) {
    boolean risks = all.get(0).upkeep().risk() != null;
    boolean variesWithLoad = risks && all.get(0).experiment().upkeep().rebuildSeconds() == 0;
    Set<Code> shown = new HashSet<>();
    List<Result> results =
        all.stream().filter(result -> variesWithLoad || shown.add(result.system().code())).toList();
    Map<TextTable.Column, Function<Result, String>> columns = new LinkedHashMap<>();
    columns.put(words(""), variesWithLoad ? labels(results) : r -> "  " + r.system().code().spec());
    columns.put(
        figures("storage"), r -> Numbers.format(r.system().code().storageOverhead(), 3) + "x");
    columns.put(figures("usable"), r -> r.usableBytes().map(Sizes::formatDecimal).orElse(""));
    columns.put(figures("nodes"), r -> String.valueOf(r.system().code().failuresTolerated()));
    columns.put(figures("hosts"), r -> r.hostsTolerated().map(String::valueOf).orElse(""));
    columns.put(
        figures("rebuild"),
        r -> ResultFields.risk(r).map(risk -> Times.formatLong(risk.rebuildSeconds())).orElse(""));
    columns.put(
        figures("annual loss"),
        r ->
            ResultFields.risk(r)
                .map(risk -> String.format(Locale.ROOT, "%.1e", risk.annualLoss()))
                .orElse(""));
    columns.put(
        figures("nines"),
        r ->
            ResultFields.risk(r)
                .map(risk -> String.format(Locale.ROOT, "%.1f", risk.nines()))
                .orElse(""));
    return new Captioned(
        "What each code stores, and the lost nodes"
            + (all.get(0).hostsTolerated().isPresent() ? " or hosts" : "")
            + " that it survives.",
        TextTable.of(results, columns),
        risks ? List.of(DURABILITY_CAVEAT) : List.of());
  }

  /** Only what tells the results apart. */
  private static Function<Result, String> labels(List<Result> results) {
    Predicate<Function<Result, String>> varies =
        part -> results.stream().map(part).distinct().count() > 1;
    boolean schedulers = varies.test(Result::scheduler);
    boolean points = varies.test(Result::point);
    return result ->
        "  "
            + Stream.of(
                    result.experiment().variant().isEmpty() && !schedulers
                        ? result.system().code().spec()
                        : result.experiment().variant(),
                    schedulers ? result.scheduler() : "")
                .filter(part -> !part.isEmpty())
                .collect(joining(", "))
            + (points ? result.point() : "");
  }
}
