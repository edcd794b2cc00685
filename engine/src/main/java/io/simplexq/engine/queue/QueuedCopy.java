package io.simplexq.engine.queue;

import static io.simplexq.model.text.Times.NEVER;

import io.simplexq.model.deployment.CancelMode;
import org.jspecify.annotations.Nullable;

/**
 * One copy in a {@link ServiceQueue}, and its schedule. The queue uses each object again and again.
 */
final class QueuedCopy<T> {
  @Nullable T payload;
  long startNanos;
  long serviceNanos;
  boolean opportunistic;
  boolean thrownOut;

  /** Whether it is an opportunistic copy that found no slot. A rewind does not bring it back. */
  boolean dropped;

  long cancelledNanos;
  CancelMode cancelMode = CancelMode.ALL;

  /** Whether it counts in the queue's length. */
  boolean pending;

  /** The earliest end that the listener has been told of. */
  long reportedNanos;

  /** The slot that it was given, unless it was dropped. */
  Slots.@Nullable Slot slot;

  // That slot's state before it, by which its scheduling can be undone.
  long freeBeforeNanos;
  long ticketBefore;

  /** When its service would end if it were not cancelled. */
  long endNanos;

  void reset(T newPayload, long start, long service, boolean isOpportunistic) {
    payload = newPayload;
    startNanos = start;
    serviceNanos = service;
    opportunistic = isOpportunistic;
    thrownOut = false;
    dropped = false;
    cancelledNanos = NEVER;
    cancelMode = CancelMode.ALL;
    pending = true;
    reportedNanos = NEVER;
  }

  long beginNanos() {
    return Math.max(freeBeforeNanos, startNanos);
  }

  /** Whether it ended while it was still wanted. */
  boolean isServed() {
    return slot != null && endNanos <= cancelledNanos;
  }

  /** When it gives up its slot. */
  long leaveNanos() {
    // A copy that was unwanted before its start was sent only because the news was late.
    boolean takenBack =
        cancelMode == CancelMode.ALL
            || cancelledNanos < startNanos
            || (cancelMode == CancelMode.WAITING && cancelledNanos <= beginNanos());
    return takenBack ? Math.min(endNanos, cancelledNanos) : endNanos;
  }
}
