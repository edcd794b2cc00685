package io.simplexq.engine.stats;

import io.simplexq.engine.experiment.Fault;
import io.simplexq.engine.queue.QueueStats;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What one experiment showed, on one of the two clocks.
 *
 * @param timeline empty for an experiment in which nothing changes
 * @param nodes by stage, and then by node
 * @param cutShort why the arrivals ended before their time, or null if they did not
 * @param liveness null for a simulation
 */
public record Observation(
    List<StageSummary> stages,
    List<Window> timeline,
    List<List<NodeUse>> nodes,
    @Nullable Cut cutShort,
    @Nullable LiveDetails liveness) {
  /** Why an experiment ended early. */
  public enum Cut {
    BACKLOG_FULL,
    GENERATOR_BEHIND,
    INTERRUPTED
  }

  /**
   * The shares of a node's slots that went to copies that won, and to ones that did not.
   *
   * @param fellBehind whether its queue ended far longer than chance leaves that of a node which
   *     keeps up
   */
  public record NodeUse(double useful, double wasted, boolean fellBehind) {
    static NodeUse of(QueueStats stats, double slotNanos, int slots) {
      return new NodeUse(
          Math.max(0, stats.busyNanos() - stats.wastedNanos()) / slotNanos,
          stats.wastedNanos() / slotNanos,
          stats.length()
              > slots + 50 + 4 * Math.sqrt((double) (stats.served() + stats.cancelled())));
    }

    /**
     * A service counts when it ends, so one that began in the stage before can take the sum past 1.
     */
    public double busy() {
      return Math.min(1, useful + wasted);
    }
  }

  /**
   * What only a live run can tell.
   *
   * @param sendLag how long after its intended arrival each request was sent
   * @param outages when nodes really were out of use, whether or not a fault was asked for
   */
  public record LiveDetails(
      @Nullable Latency sendLag, List<Fault> outages, boolean stamped, boolean inProcess) {}
}
