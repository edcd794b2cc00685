package io.simplexq.engine.stats;

import io.simplexq.engine.queue.QueueStats;
import java.util.List;
import java.util.stream.IntStream;

/** Each node's running totals at one instant. */
public record NodeTotals(long atNanos, List<QueueStats> nodes) {
  /**
   * What the nodes did between each reading and the next. Stages that were never reached are left
   * out.
   */
  static List<List<Observation.NodeUse>> byStage(List<NodeTotals> readings, int slots) {
    return IntStream.range(1, readings.size())
        .mapToObj(next -> readings.get(next).since(readings.get(next - 1), slots))
        .toList();
  }

  private List<Observation.NodeUse> since(NodeTotals earlier, int slots) {
    return IntStream.range(0, nodes.size())
        .mapToObj(
            node ->
                Observation.NodeUse.of(
                    nodes.get(node).since(earlier.nodes.get(node)),
                    slots * (double) Math.max(1, atNanos - earlier.atNanos),
                    slots))
        .toList();
  }
}
