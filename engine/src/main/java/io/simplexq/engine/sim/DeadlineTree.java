package io.simplexq.engine.sim;

import static io.simplexq.model.text.Times.NEVER;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Finds the node with the earliest deadline; of equal ones, the first. Each entry of a level holds
 * the earliest of eight below it, and is worked out only when it is asked for. So a change costs
 * time in the logarithm of the nodes, and a small cluster just a scan.
 */
final class DeadlineTree {
  private static final int FAN_BITS = 3;

  // By level, from the nodes up to the one root.
  private final long[][] deadlineNanos;
  private final int[][] node;
  private final boolean[][] stale;

  DeadlineTree(int nodes) {
    int levels = 2;
    while ((nodes - 1) >> (FAN_BITS * (levels - 1)) > 0) {
      levels++;
    }
    deadlineNanos = new long[levels][];
    node = new int[levels][];
    stale = new boolean[levels][];
    for (int level = 0; level < levels; level++) {
      int size = ((nodes - 1) >> (FAN_BITS * level)) + 1;
      deadlineNanos[level] = new long[size];
      Arrays.fill(deadlineNanos[level], NEVER);
      int shift = FAN_BITS * level;
      node[level] = IntStream.range(0, size).map(entry -> entry << shift).toArray();
      stale[level] = new boolean[size];
    }
  }

  void set(int changed, long nanos) {
    if (deadlineNanos[0][changed] != nanos) {
      deadlineNanos[0][changed] = nanos;
      for (int level = 1; level < stale.length; level++) {
        stale[level][changed >> (FAN_BITS * level)] = true;
      }
    }
  }

  int earliest() {
    refresh(stale.length - 1, 0);
    return node[stale.length - 1][0];
  }

  private void refresh(int level, int entry) {
    if (!stale[level][entry]) {
      return;
    }
    long[] below = deadlineNanos[level - 1];
    int first = entry << FAN_BITS;
    int end = Math.min(below.length, first + (1 << FAN_BITS));
    for (int child = first; level > 1 && child < end; child++) {
      refresh(level - 1, child);
    }
    int best = first;
    for (int child = first + 1; child < end; child++) {
      best = below[child] < below[best] ? child : best;
    }
    deadlineNanos[level][entry] = below[best];
    node[level][entry] = node[level - 1][best];
    stale[level][entry] = false;
  }
}
