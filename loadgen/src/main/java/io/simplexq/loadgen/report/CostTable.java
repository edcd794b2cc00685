package io.simplexq.loadgen.report;

import io.simplexq.engine.result.Cost;
import io.simplexq.engine.result.Findings;
import io.simplexq.engine.result.Result;
import io.simplexq.engine.stats.CopyCounts;
import io.simplexq.loadgen.report.format.TextTable;
import io.simplexq.model.deployment.CancelMode;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.text.Sizes;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** What each policy cost: its copies, the nodes' time, and how evenly that was spread. */
public final class CostTable {
  public static final String LEGEND =
      "Copies sent for each request, and the share of the nodes' slots in use.";

  private CostTable() {}

  /**
   * Whether a terminal should show it. In the paper's system a losing copy costs other requests
   * nothing.
   */
  static boolean matters(Findings findings) {
    return findings.results().stream()
        .anyMatch(
            result -> {
              Deployment deployment = result.stage().deployment();
              return result.cost().isPresent()
                  && (deployment.cluster() != null
                      || deployment.device().cancel() != CancelMode.ALL
                      || result.stage().setting().hedges()
                      || !result.experiment().variant().isEmpty());
            });
  }

  public static TextTable of(Findings findings) {
    List<TextTable.Column> columns = new ArrayList<>(List.of(TextTable.Column.words("")));
    Stream.of(
            "copies",
            "busy",
            "wasted",
            "hedged",
            "won",
            "least",
            "median",
            "busiest",
            "busiest host, in and out")
        .map(TextTable.Column::figures)
        .forEach(columns::add);
    List<TextTable.TextRow> rows = new ArrayList<>();
    String variant = "";
    for (Result result : findings.results()) {
      if (!result.experiment().variant().equals(variant)) {
        variant = result.experiment().variant();
        rows.add(TextTable.TextRow.heading(variant));
      }
      result.cost().ifPresent(cost -> rows.add(row(result, cost)));
    }
    return new TextTable(columns, rows).withoutEmptyColumns();
  }

  private static TextTable.TextRow row(Result result, Cost cost) {
    CopyCounts counts = cost.requests().copies();
    boolean hedges = result.stage().setting().hedges();
    return TextTable.TextRow.of(
        List.of(
            "  " + result.scheduler() + result.point(),
            TextTable.figure(cost.requests().copiesPerRequest()),
            percent(cost.busy()),
            percent(cost.wasted()),
            hedges
                ? percent(
                    (double) counts.hedgesSent() / (double) Math.max(1, cost.requests().requests()))
                : "",
            counts.hedgesSent() > 0
                ? percent((double) counts.hedgesWon() / counts.hedgesSent())
                : "",
            percent(cost.busyAt(0)),
            percent(cost.busyAt(0.5)),
            result.experiment().placement().nodeName(cost.nodesByLoad().get(0))
                + " "
                + percent(cost.busyAt(1)),
            cost.busiestHost()
                .map(
                    traffic ->
                        "h%d %s/s, %s/s"
                            .formatted(
                                traffic.host() + 1,
                                Sizes.formatDecimal(traffic.bytesIn()),
                                Sizes.formatDecimal(traffic.bytesOut())))
                .orElse("")));
  }

  private static String percent(double share) {
    return String.format(
        Locale.ROOT, share > 0 && share < 0.0995 ? "%.1f%%" : "%.0f%%", 100 * share);
  }
}
