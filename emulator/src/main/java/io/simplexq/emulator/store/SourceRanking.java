package io.simplexq.emulator.store;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/**
 * Counts strikes against the nodes that hold a reader up; the reader prefers those with the fewest.
 *
 * <p>Time spent waiting for a node is its debt, and other time pays that off at half the rate. A
 * debt that reaches the reader's patience is a strike. So one long stall earns a strike, and so do
 * short ones that take over a third of the time. Each strike doubles the patience, so that a
 * network on which every node is slow does not have each block read twice.
 */
final class SourceRanking {
  static final long PATIENCE_NANOS = 100_000_000;
  private static final int MAX_DOUBLINGS = 6;

  private final LongSupplier clockNanos;
  private final int[] strikes;
  private final long[] debtNanos;
  private final long[] lastWaitEndNanos;

  SourceRanking(int places, LongSupplier clockNanos) {
    this.clockNanos = clockNanos;
    this.strikes = new int[places];
    this.debtNanos = new long[places];
    this.lastWaitEndNanos = new long[places];
  }

  int strikes(int place) {
    return strikes[place];
  }

  void strike(int place) {
    strikes[place]++;
    debtNanos[place] = 0;
  }

  /** Waits for the node's answer. If it is late, counts a strike against the node and returns. */
  void await(int place, CompletableFuture<?> answer) {
    long startNanos = clockNanos.getAsLong();
    if (debtNanos[place] > 0) {
      debtNanos[place] = Math.max(0, debtNanos[place] - (startNanos - lastWaitEndNanos[place]) / 2);
    }
    long patienceNanos = PATIENCE_NANOS << Math.min(strikes[place], MAX_DOUBLINGS);
    answer
        .thenApply(done -> true)
        .completeOnTimeout(false, patienceNanos - debtNanos[place], TimeUnit.NANOSECONDS)
        .join();
    lastWaitEndNanos[place] = clockNanos.getAsLong();
    debtNanos[place] += lastWaitEndNanos[place] - startNanos;
    if (debtNanos[place] >= patienceNanos) {
      strike(place);
    }
  }
}
