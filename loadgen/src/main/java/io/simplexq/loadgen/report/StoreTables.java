package io.simplexq.loadgen.report;

import static io.simplexq.loadgen.report.format.TextTable.Column.figures;
import static io.simplexq.loadgen.report.format.TextTable.Column.words;
import static java.util.stream.Collectors.joining;

import io.simplexq.emulator.disk.Manifest;
import io.simplexq.emulator.store.DatasetHealth;
import io.simplexq.emulator.store.NodeState;
import io.simplexq.emulator.store.RepairReport;
import io.simplexq.emulator.store.RepairReport.RepairedBlocks;
import io.simplexq.emulator.store.StoreCluster;
import io.simplexq.engine.result.Verdict;
import io.simplexq.loadgen.report.format.TextTable;
import io.simplexq.model.code.Code;
import io.simplexq.model.text.Sizes;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The store's state and its repairs, as tables. */
public final class StoreTables {
  private StoreTables() {}

  public static String status(StoreCluster cluster, List<DatasetHealth> datasets, boolean colour) {
    Code code = cluster.code();
    List<NodeState> states = NodeState.ofAll(cluster, datasets);
    if (states.stream().noneMatch(NodeState::hasPlace)) {
      return states.size() + " of the nodes answered, and none belongs to a cluster yet.\n";
    }
    List<TextTable.TextRow> nodes =
        states.stream()
            .map(node -> row(List.of(node.name(), node.address(), node.state()), node.whole()))
            .toList();
    List<TextTable.TextRow> rows = datasets.stream().map(StoreTables::datasetRow).toList();
    List<TextTable.Column> columns =
        List.of(
            words("dataset"),
            figures("size"),
            figures("block"),
            figures("stripes"),
            words("state"));
    return "%s, which survives the loss of any %s of its %s nodes\n\n"
            .formatted(code.spec(), code.failuresTolerated(), code.nodes())
        + new TextTable(List.of(words("node"), words("address"), words("state")), nodes)
            .text(colour)
        + "\n"
        + (rows.isEmpty() ? "No datasets.\n" : new TextTable(columns, rows).text(colour));
  }

  public static String repairs(RepairReport report) {
    String notes = report.notes().stream().map(note -> note + "\n").collect(joining());
    if (!report.rebuilds().isEmpty()) {
      return notes + (notes.isEmpty() ? "" : "\n") + rebuilds(report.rebuilds());
    }
    return notes
        + (notes.isEmpty() && report.failures().isEmpty()
            ? "Nothing to repair on the nodes that answered.\n"
            : "No blocks were rebuilt.\n");
  }

  private static String rebuilds(List<RepairedBlocks> repairs) {
    List<TextTable.TextRow> rows = new ArrayList<>();
    for (RepairedBlocks one : repairs) {
      Stream<Object> cells =
          Stream.of(
              one.dataset(),
              one.node(),
              one.blocks(),
              one.bytesRead(),
              one.bytesWritten(),
              one.lostBlocks());
      rows.add(TextTable.TextRow.of(cells.map(String::valueOf).toList()));
    }
    return new TextTable(
                List.of(
                    words("dataset"),
                    words("node"),
                    figures("blocks rebuilt"),
                    figures("bytes read"),
                    figures("bytes written"),
                    figures("blocks beyond recovery")),
                rows)
            .text(false)
        + "\nRead "
        + Sizes.format(repairs.stream().mapToLong(RepairedBlocks::bytesRead).sum())
        + " to rebuild "
        + Sizes.format(repairs.stream().mapToLong(RepairedBlocks::bytesWritten).sum())
        + ".\n";
  }

  private static TextTable.TextRow datasetRow(DatasetHealth health) {
    Manifest manifest = health.manifest();
    long lost = health.lostStripes();
    String state =
        lost > 0
            ? "LOST: " + lost + " of its stripes cannot be recovered"
            : health.lacking().isEmpty() ? "whole" : "degraded, but readable";
    return row(
        List.of(
            manifest.name(),
            Sizes.format(manifest.sizeBytes()),
            Sizes.format(manifest.blockBytes()),
            String.valueOf(manifest.stripes()),
            state),
        health.lacking().isEmpty());
  }

  private static TextTable.TextRow row(List<String> cells, boolean good) {
    return new TextTable.TextRow(cells, false, good ? Verdict.Tone.GOOD : Verdict.Tone.BAD);
  }
}
