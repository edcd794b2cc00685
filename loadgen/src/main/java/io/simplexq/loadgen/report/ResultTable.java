package io.simplexq.loadgen.report;

import static io.simplexq.loadgen.report.format.TextTable.Column.words;

import io.simplexq.engine.result.Findings;
import io.simplexq.engine.result.Result;
import io.simplexq.engine.result.UpkeepWarnings;
import io.simplexq.engine.stats.StageSummary;
import io.simplexq.engine.stats.Statistic;
import io.simplexq.loadgen.report.format.SetupText;
import io.simplexq.loadgen.report.format.TextTable;
import io.simplexq.model.deployment.RequestClass;
import io.simplexq.model.system.Detail;
import io.simplexq.model.text.Numbers;
import io.simplexq.model.theory.DeploymentTheory;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Findings for a terminal: the setup, the grid, its footnotes and any side results. */
public final class ResultTable {
  private ResultTable() {}

  /** What the figures are, in a sentence. */
  public static String legend(Findings findings) {
    boolean observed = findings.first().observation().isPresent();
    return "Latencies in " + findings.unit() + (observed ? "; ± is a 95% interval." : ".");
  }

  public static String text(Findings findings, boolean colour) {
    TextTable grid =
        ResultRows.of(findings)
            .narrowed(
                findings.first().observation().isPresent()
                    ? List.of("model", "kind", "load", "rate/s", "long run", "no delay")
                    : List.of("p90", "p50"));
    List<String> setup = new ArrayList<>(SetupText.of(findings));
    setup.set(setup.size() - 1, setup.get(setup.size() - 1) + " " + legend(findings));
    StringBuilder text = new StringBuilder();
    findings
        .results()
        .forEach(
            result ->
                UpkeepWarnings.dataLoss(result)
                    .ifPresent(
                        loss ->
                            text.append(
                                    TextTable.wrap(
                                        loss
                                            + ", under "
                                            + result.system().code().spec()
                                            + " with "
                                            + result.scheduler()
                                            + ".",
                                        2))
                                .append('\n')));
    setup.forEach(line -> text.append(TextTable.wrap(line, 2)).append('\n'));
    text.append('\n').append(grid.text(colour));
    if (CostTable.matters(findings)) {
      TextTable costs = CostTable.of(findings);
      text.append('\n')
          .append(CostTable.LEGEND)
          .append('\n')
          .append(costs.narrowed(List.of("least", "median", "won")).text(colour));
    }
    for (UpkeepTables.Captioned upkeep : UpkeepTables.of(findings)) {
      TextTable table =
          upkeep.table().narrowed(List.of("blocks", "read mean", "annual loss", "moved"));
      text.append('\n')
          .append(TextTable.wrap(upkeep.caption(), 2))
          .append('\n')
          .append(table.text(colour));
      upkeep.notes().forEach(note -> text.append(TextTable.wrap(note, 2)).append('\n'));
    }
    footnotes(findings).forEach(line -> text.append('\n').append(TextTable.wrap(line, 2)));
    if (!footnotes(findings).isEmpty()) {
      text.append('\n');
    }
    findings
        .results()
        .forEach(
            result ->
                findings.details(result).forEach(detail -> text.append(detail(result, detail))));
    return text.toString();
  }

  /** What the table's cells have no room for. */
  public static List<String> footnotes(Findings findings) {
    List<String> lines = new ArrayList<>();
    List<StageSummary> summaries =
        findings.results().stream().flatMap(result -> result.summary().stream()).toList();
    long failed = summaries.stream().mapToLong(StageSummary::failed).sum();
    if (findings.first().measured() != null) {
      long corrupt = summaries.stream().mapToLong(StageSummary::corrupt).sum();
      long checked =
          summaries.stream()
              .mapToLong(summary -> summary.requests() - summary.failed() - summary.unfinished())
              .sum();
      long writes =
          summaries.stream()
              .map(summary -> summary.latency(RequestClass.WRITE))
              .mapToLong(latency -> latency == null ? 0 : latency.count())
              .sum();
      lines.add(
          "%d reads decoded and checked against the original: %d corrupt. %d requests failed."
              .formatted(checked - writes, corrupt, failed));
      if (writes > 0) {
        lines.add(
            writes
                + " writes were encoded, checked and stored. Each stores its object's own bytes"
                + " again, so that reads can be checked.");
      }
    } else if (failed > 0) {
      lines.add(failed + " requests failed.");
    }
    if (findings.results().stream().anyMatch(result -> result.longRun() != null)) {
      lines.add(
          "Predictions are exact (=), near (≈) or bounds (≤, ≥). Verdicts judge them by a long"
              + " simulation.");
    }
    if (findings.results().stream()
        .anyMatch(
            result ->
                result.classes().stream()
                    .flatMap(type -> result.observed(type).stream())
                    .anyMatch(latency -> !Statistic.P99.isKnownFrom(latency)))) {
      lines.add(
          ResultRows.TOO_FEW
              + " marks too few requests: a mean takes "
              + Statistic.MEAN.fewestRequests()
              + ", and a p99 "
              + Statistic.P99.fewestRequests()
              + ".");
    }
    if (findings.results().stream().anyMatch(result -> result.load().capacity().estimated())) {
      lines.add("A capacity marked 'about' is an estimate.");
    }
    if (findings.results().stream()
        .anyMatch(
            result ->
                result
                    .best(result.leadClass())
                    .filter(best -> best.model().equals(DeploymentTheory.INTERPOLATED))
                    .isPresent())) {
      lines.add("Replicate-to-all's model, interpolated, rests on a saturated simulation.");
    }
    if (findings.first().experiment().trace() != null) {
      lines.add("Rates are the trace's means. Predictions and capacities assume Poisson arrivals.");
    }
    return lines;
  }

  private static String detail(Result result, Detail detail) {
    List<TextTable.Column> columns =
        Stream.concat(
                Stream.of(words(detail.labelColumn())),
                detail.columns().stream().map(TextTable.Column::figures))
            .toList();
    List<TextTable.TextRow> rows =
        detail.rows().stream()
            .map(
                row ->
                    TextTable.TextRow.of(
                        Stream.concat(
                                Stream.of(row.label()),
                                row.values().stream().map(ResultTable::precise))
                            .toList()))
            .toList();
    return "\n"
        + TextTable.wrap(result.label() + ": " + detail.title(), 2)
        + "\n"
        + new TextTable(columns, rows).text(false).indent(2);
  }

  private static String precise(double value) {
    return value != 0 && Math.abs(value) < 1e-6
        ? String.format(Locale.ROOT, "%.3e", value)
        : Numbers.format(value, 4);
  }
}
