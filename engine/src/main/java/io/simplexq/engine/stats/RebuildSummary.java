package io.simplexq.engine.stats;

import java.util.List;
import java.util.function.DoubleUnaryOperator;

/**
 * What became of the blocks of lost nodes. Times count from the first loss, and are infinite if
 * they were not reached.
 *
 * @param blocks those to be rebuilt, apart from any in a stripe that is lost
 * @param stripesLost those that can no longer be decoded
 * @param corrupt the blocks that were decoded to wrong bytes
 * @param stuck whether what is left waits for nodes that are down
 * @param scale all the stripes, over those that were rebuilt one by one. Above 1, the counts are
 *     estimates
 */
public record RebuildSummary(
    long blocks,
    double doneShare,
    double readsPerBlock,
    long stripesLost,
    long corrupt,
    double seconds,
    double halfSeconds,
    boolean stuck,
    double scale,
    List<Milestone> progress) {
  /** The share of the blocks that had been rebuilt by some time. */
  public record Milestone(double seconds, double share) {}

  public boolean isDone() {
    return doneShare == 1;
  }

  /** The blocks that were read and written. */
  public double blocksMoved() {
    return (double) blocks * doneShare * (readsPerBlock + 1);
  }

  /** With other times. */
  public RebuildSummary retimed(DoubleUnaryOperator time) {
    return new RebuildSummary(
        blocks,
        doneShare,
        readsPerBlock,
        stripesLost,
        corrupt,
        time.applyAsDouble(seconds),
        time.applyAsDouble(halfSeconds),
        stuck,
        scale,
        progress.stream()
            .map(step -> new Milestone(time.applyAsDouble(step.seconds()), step.share()))
            .toList());
  }
}
