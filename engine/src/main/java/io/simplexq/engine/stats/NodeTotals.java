package io.simplexq.engine.stats;

import io.simplexq.engine.dispatch.Transfers;
import io.simplexq.engine.queue.QueueStats;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Each node's running totals at one instant. A simulated queue's length leaves out the copies that
 * a request waits for.
 */
public record NodeTotals(long atNanos, List<QueueStats> nodes, long[] blocksIn, long[] blocksOut) {
  // A node has fallen behind if its queue is past this by so many deviations of a random walk.
  private static final int LONG_QUEUE = 50;
  private static final int DEVIATIONS = 4;

  public NodeTotals(long atNanos, List<QueueStats> nodes, Transfers transfers) {
    this(atNanos, nodes, transfers.blocksIn(), transfers.blocksOut());
  }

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
    double nanos = (double) Math.max(1, atNanos - earlier.atNanos);
    return IntStream.range(0, nodes.size())
        .mapToObj(
            node -> {
              QueueStats stats = nodes.get(node).since(earlier.nodes.get(node));
              double deviation = Math.sqrt((double) (stats.served() + stats.cancelled()));
              return new Observation.NodeUse(
                  (double) Math.max(0, stats.busyNanos() - stats.wastedNanos()) / (slots * nanos),
                  (double) stats.wastedNanos() / (slots * nanos),
                  stats.length() > slots + LONG_QUEUE + DEVIATIONS * deviation,
                  1e9 * (double) (blocksIn[node] - earlier.blocksIn[node]) / nanos,
                  1e9 * (double) (blocksOut[node] - earlier.blocksOut[node]) / nanos);
            })
        .toList();
  }
}
