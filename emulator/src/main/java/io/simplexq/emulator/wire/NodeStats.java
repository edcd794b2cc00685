package io.simplexq.emulator.wire;

import io.simplexq.engine.queue.QueueStats;

/**
 * A node's totals since it started.
 *
 * @param latenessNanos summed over the replies: how long after its copy's end each was sent
 * @param lateReplies those that were sent more than {@link #LATE_NANOS} after it
 */
public record NodeStats(QueueStats queue, long replies, long latenessNanos, long lateReplies) {
  public static final NodeStats ZERO = new NodeStats(QueueStats.ZERO, 0, 0, 0);
  public static final long LATE_NANOS = 1_000_000;

  /** These totals on top of earlier ones. */
  public NodeStats after(NodeStats earlier) {
    return new NodeStats(
        queue.after(earlier.queue),
        replies + earlier.replies,
        latenessNanos + earlier.latenessNanos,
        lateReplies + earlier.lateReplies);
  }
}
