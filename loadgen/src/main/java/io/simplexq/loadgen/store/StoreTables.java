package io.simplexq.loadgen.store;

import static io.simplexq.loadgen.output.Grid.Column.figures;
import static io.simplexq.loadgen.output.Grid.Column.words;
import static java.util.stream.Collectors.joining;

import io.simplexq.emulator.store.Manifest;
import io.simplexq.loadgen.output.Grid;
import io.simplexq.loadgen.result.Verdict;
import io.simplexq.loadgen.store.RepairReport.Rebuild;
import io.simplexq.model.code.Code;
import io.simplexq.model.text.Sizes;
import java.util.ArrayList;
import java.util.List;

/** The store's state and its repairs, as tables. */
public final class StoreTables {
  private StoreTables() {}

  public static String status(StoreCluster cluster, List<Health> datasets, boolean colour) {
    Code code = cluster.code();
    if (cluster.placed().isEmpty()) {
      return cluster.unplaced().size()
          + " of the nodes answered, and none belongs to a cluster yet.\n";
    }
    List<Grid.Row> nodes = new ArrayList<>();
    for (int place = 0; place < code.nodes(); place++) {
      nodes.add(nodeRow(cluster, datasets, place));
    }
    cluster
        .unplaced()
        .forEach(
            node ->
                nodes.add(
                    row(
                        List.of("-", node.address(), new Seating(cluster).whyUnplaced(node)),
                        false)));
    List<Grid.Row> rows = datasets.stream().map(StoreTables::datasetRow).toList();
    return code.spec()
        + ", which survives the loss of any "
        + code.failuresTolerated()
        + " of its "
        + code.nodes()
        + " nodes\n\n"
        + new Grid(List.of(words("node"), words("address"), words("state")), nodes).text(colour)
        + "\n"
        + (rows.isEmpty()
            ? "No datasets.\n"
            : new Grid(
                    List.of(
                        words("dataset"),
                        figures("size"),
                        figures("block"),
                        figures("stripes"),
                        words("state")),
                    rows)
                .text(colour));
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

  private static String rebuilds(List<Rebuild> repairs) {
    List<Grid.Row> rows =
        repairs.stream()
            .map(
                one ->
                    Grid.Row.of(
                        List.of(
                            one.dataset(),
                            one.node(),
                            String.valueOf(one.blocks()),
                            String.valueOf(one.bytesRead()),
                            String.valueOf(one.bytesWritten()),
                            String.valueOf(one.lostBlocks()))))
            .toList();
    return new Grid(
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
        + Sizes.format(repairs.stream().mapToLong(Rebuild::bytesRead).sum())
        + " to rebuild "
        + Sizes.format(repairs.stream().mapToLong(Rebuild::bytesWritten).sum())
        + ".\n";
  }

  private static Grid.Row nodeRow(StoreCluster cluster, List<Health> datasets, int place) {
    String name = cluster.code().nodeName(place);
    if (!cluster.placed().containsKey(place)) {
      return row(List.of(name, "-", "missing"), false);
    }
    long blocks =
        datasets.stream().mapToLong(health -> health.unsound().get(place).cardinality()).sum();
    boolean whole = datasets.stream().noneMatch(health -> health.lacking().contains(place));
    String state =
        whole
            ? "ok"
            : blocks == 0
                ? "a file is damaged or unfinished: run repair"
                : blocks
                    + " missing or damaged "
                    + (blocks == 1 ? "block" : "blocks")
                    + ": run repair";
    return row(List.of(name, cluster.node(place).address(), state), whole);
  }

  private static Grid.Row datasetRow(Health health) {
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

  private static Grid.Row row(List<String> cells, boolean good) {
    return new Grid.Row(cells, false, good ? Verdict.Tone.GOOD : Verdict.Tone.BAD);
  }
}
