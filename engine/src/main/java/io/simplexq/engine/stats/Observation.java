package io.simplexq.engine.stats;

import io.simplexq.engine.experiment.Fault;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * What one experiment showed, on one of the two clocks.
 *
 * @param timeline empty for an experiment in which nothing changes
 * @param nodes by stage, and then by node
 * @param cutShort why the arrivals ended before their time, or null if they did not
 * @param liveness null for a simulation
 * @param rebuild null unless a node was lost
 * @param duringRebuild the requests that arrived between that loss and the end of the rebuild
 */
public record Observation(
    List<StageSummary> stages,
    List<Window> timeline,
    List<List<NodeUse>> nodes,
    @Nullable Cut cutShort,
    @Nullable LiveDetails liveness,
    @Nullable RebuildSummary rebuild,
    @Nullable StageSummary duringRebuild) {
  /** Of one stage, and nothing else. */
  public static Observation of(StageSummary stage) {
    return new Observation(List.of(stage), List.of(), List.of(), null, null, null, null);
  }

  /** With other times, for a run that stands for a longer one. */
  public Observation retimed(DoubleUnaryOperator time, DoubleUnaryOperator timeSinceLoss) {
    List<Window> windows = timeline.stream().map(window -> window.retimed(time)).toList();
    return new Observation(
        stages,
        windows,
        nodes,
        cutShort,
        liveness,
        rebuild == null ? null : rebuild.retimed(timeSinceLoss),
        duringRebuild);
  }

  /** Why an experiment ended early. */
  public enum Cut {
    BACKLOG_FULL,
    GENERATOR_BEHIND,
    /** The clients left a rebuild so little room that it was given up. */
    REBUILD_STARVED,
    INTERRUPTED
  }

  /**
   * The shares of a node's slots that went to copies that won, and to ones that did not.
   *
   * @param fellBehind whether it ended with far more copies that nobody waits for than chance
   *     leaves on a node which keeps up
   * @param blocksIn a second, from other hosts, where the hosts are known
   */
  public record NodeUse(
      double useful, double wasted, boolean fellBehind, double blocksIn, double blocksOut) {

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
