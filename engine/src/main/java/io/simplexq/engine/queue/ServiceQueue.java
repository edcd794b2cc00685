package io.simplexq.engine.queue;

import static io.simplexq.model.text.Times.NEVER;
import static java.util.Objects.requireNonNull;

import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Serves copies one at a time, first in, first out. For each copy in turn:
 *
 * <pre>
 * end  = max(free, start) + service
 * free = max(free, min(end, cancelled))
 * </pre>
 *
 * <p>Starts and cancellations carry the instant at which they were meant to take effect, which may
 * be past. A short history lets a late cancellation back-date {@code free}, so that the delay of a
 * message does not feed the queue. A ticket is an index into a ring, so nothing is searched for.
 *
 * <p>Not thread-safe. Time is an argument, and must not go back. A listener may call back in.
 */
public final class ServiceQueue<T> {
  /** Hears of copies whose service has ended, never before the instant at which it did. */
  public interface Listener<T> {
    /** The copy was served and, as far as the queue knows, is still wanted. */
    void served(T copy, long endNanos, long spentNanos);

    /** The copy ended by this instant, but its bytes were sent before or are wanted no more. */
    void restamped(T copy, long endNanos);
  }

  private static final int MAX_HISTORY = 4096;

  private static final class Slot<T> {
    @Nullable T copy;
    long startNanos;
    long serviceNanos;
    long cancelledNanos;
    long freeBeforeNanos;
    long endNanos;
    long reportedNanos;
    boolean opportunistic;
    boolean thrownOut;

    long beginNanos() {
      return Math.max(freeBeforeNanos, startNanos);
    }

    long leaveNanos() {
      return Math.min(endNanos, cancelledNanos);
    }
  }

  private final long historyNanos;
  private final Listener<T> listener;

  // Tickets from oldest to head are history, head is in service, and the rest up to tail wait.
  private Slot<T>[] ring = newRing(32);
  private long oldest;
  private long head;
  private long tail;

  private long freeNanos = -NEVER;
  private long deadlineNanos = NEVER;
  private double slowdown = 1;
  private double earlierSlowdown = 1;
  private long slowFromNanos = -NEVER;
  private long wanted;
  private long busyNanos;
  private long wastedNanos;
  private long served;

  private long thrownOut;

  public ServiceQueue(long historyNanos, Listener<T> listener) {
    this.historyNanos = historyNanos;
    this.listener = listener;
  }

  /**
   * Adds a copy, and returns its ticket. Tickets count up from 0. An opportunistic copy never
   * queues: it is dropped if the node is busy, and thrown out by the next primary copy.
   */
  public long submit(
      T copy, long startNanos, long serviceNanos, boolean opportunistic, long nowNanos) {
    if (!opportunistic) {
      throwOutOpportunists(startNanos, nowNanos);
    }
    if (tail - oldest == ring.length) {
      makeRoom(nowNanos);
    }
    Slot<T> slot = slot(tail);
    slot.copy = copy;
    slot.startNanos = startNanos;
    slot.serviceNanos = serviceNanos;
    slot.reportedNanos = NEVER;
    slot.opportunistic = opportunistic;
    slot.thrownOut = opportunistic && wanted > 0;
    slot.cancelledNanos = slot.thrownOut ? -NEVER : NEVER;
    wanted += slot.thrownOut ? 0 : 1;
    long ticket = tail++;
    if (ticket == head) {
      planHead(nowNanos);
    }
    return ticket;
  }

  /** Takes a copy off as of an instant, past or future. The earliest of several instants holds. */
  public void cancel(long ticket, long atNanos, long nowNanos) {
    if (ticket < oldest || ticket >= tail || atNanos >= slot(ticket).cancelledNanos) {
      return;
    }
    Slot<T> slot = slot(ticket);
    if (ticket >= head && slot.cancelledNanos == NEVER) {
      wanted--;
    }
    slot.cancelledNanos = atNanos;
    if (ticket < head) {
      replayFrom(ticket);
    }
    if (ticket <= head) {
      planHead(nowNanos);
    }
  }

  /** Multiplies the service time of every copy that enters service from an instant on. */
  public void slowDown(double factor, long fromNanos) {
    earlierSlowdown = slowdown;
    slowdown = factor;
    slowFromNanos = fromNanos;
  }

  /** Drops every copy, as a crash does. */
  public void clear(long nowNanos) {
    for (long ticket = head; ticket < tail; ticket++) {
      cancel(ticket, nowNanos - 1, nowNanos);
    }
  }

  /** When {@link #advance} next has something to do. */
  public long deadlineNanos() {
    return deadlineNanos;
  }

  /** Ends the copy in service if its time has come, and says whether there may be more to do. */
  public boolean advance(long nowNanos) {
    if (deadlineNanos > nowNanos) {
      return false;
    }
    Slot<T> slot = slot(head);
    T copy = requireNonNull(slot.copy);
    long endNanos = slot.endNanos;
    long spentNanos = endNanos - slot.beginNanos();
    long cancelledNanos = slot.cancelledNanos;
    slot.reportedNanos = endNanos <= cancelledNanos ? endNanos : NEVER;
    wanted -= cancelledNanos == NEVER ? 1 : 0;
    pass(slot);
    planHead(nowNanos);
    if (cancelledNanos == NEVER) {
      listener.served(copy, endNanos, spentNanos);
    } else if (endNanos <= cancelledNanos) {
      listener.restamped(copy, endNanos);
    }
    return true;
  }

  /** The copies that take up room, cancelled ones that have not reached the head among them. */
  public long size() {
    return tail - head;
  }

  /** The totals over copies too old to be back-dated, so that no total ever falls. */
  public QueueStats stats(long nowNanos) {
    settle(nowNanos);
    return new QueueStats(
        wanted, busyNanos, wastedNanos, served, oldest - served - thrownOut, thrownOut);
  }

  private void throwOutOpportunists(long atNanos, long nowNanos) {
    for (long ticket = tail - 1; ticket >= oldest && slot(ticket).opportunistic; ticket--) {
      Slot<T> slot = slot(ticket);
      if (ticket < head && slot.leaveNanos() <= atNanos) {
        return;
      }
      slot.thrownOut |= slot.cancelledNanos == NEVER;
      cancel(ticket, atNanos, nowNanos);
    }
  }

  /** Moves past copies that were cancelled before their end, and sets the deadline by the next. */
  private void planHead(long nowNanos) {
    deadlineNanos = NEVER;
    while (head < tail) {
      Slot<T> slot = slot(head);
      schedule(slot, freeNanos);
      if (slot.cancelledNanos > nowNanos || slot.endNanos <= slot.cancelledNanos) {
        deadlineNanos = slot.leaveNanos();
        break;
      }
      pass(slot);
    }
  }

  private void schedule(Slot<T> slot, long free) {
    slot.freeBeforeNanos = free;
    long beginNanos = slot.beginNanos();
    double factor = beginNanos >= slowFromNanos ? slowdown : earlierSlowdown;
    slot.endNanos =
        beginNanos
            + (factor == 1
                ? slot.serviceNanos
                : (long) Math.min(slot.serviceNanos * factor, NEVER / 2.0));
  }

  private void pass(Slot<T> slot) {
    freeNanos = Math.max(freeNanos, slot.leaveNanos());
    head++;
  }

  private void replayFrom(long first) {
    long free = slot(first).freeBeforeNanos;
    for (long ticket = first; ticket < head; ticket++) {
      Slot<T> slot = slot(ticket);
      if (ticket > first && slot.freeBeforeNanos == free) {
        return;
      }
      schedule(slot, free);
      free = Math.max(free, slot.leaveNanos());
      if (slot.endNanos <= slot.cancelledNanos && slot.endNanos < slot.reportedNanos) {
        slot.reportedNanos = slot.endNanos;
        listener.restamped(requireNonNull(slot.copy), slot.reportedNanos);
      }
    }
    freeNanos = free;
  }

  private void settle(long nowNanos) {
    for (; oldest < head; oldest++) {
      Slot<T> slot = slot(oldest);
      long leaveNanos = slot.leaveNanos();
      if (leaveNanos + historyNanos > nowNanos && head - oldest <= MAX_HISTORY) {
        return;
      }
      long spentNanos = Math.max(0, leaveNanos - slot.beginNanos());
      busyNanos += spentNanos;
      if (slot.endNanos <= slot.cancelledNanos) {
        served++;
      } else {
        wastedNanos += spentNanos;
        thrownOut += slot.thrownOut ? 1 : 0;
      }
      slot.copy = null;
    }
  }

  private Slot<T> slot(long ticket) {
    return ring[(int) ticket & (ring.length - 1)];
  }

  private void makeRoom(long nowNanos) {
    settle(nowNanos);
    if (tail - oldest < ring.length) {
      return;
    }
    Slot<T>[] larger = newRing(2 * ring.length);
    for (long ticket = oldest; ticket < tail; ticket++) {
      larger[(int) ticket & (larger.length - 1)] = slot(ticket);
    }
    ring = larger;
  }

  @SuppressWarnings("unchecked") // Java has no generic arrays.
  private static <T> Slot<T>[] newRing(int length) {
    return Stream.generate(Slot<T>::new).limit(length).toArray(Slot[]::new);
  }
}
