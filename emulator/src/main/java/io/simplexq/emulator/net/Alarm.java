package io.simplexq.emulator.net;

import io.netty.channel.EventLoop;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.simplexq.model.text.Times;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A timer with one deadline, which is moved often. Waking a sleeping thread takes tens of
 * microseconds, so the alarm keeps its loop polling for the end of each wait: for a small share of
 * it, or for longer where a core is to spare. It never rings early. Where the loop's own timers
 * round to a millisecond, a parked thread wakes it. Use it on its loop only.
 */
public final class Alarm {
  /** About what it takes to wake a thread that has slept for long, with its caches gone cold. */
  private static final long WAKE_NANOS = 200_000;

  /** Unless a least spin is asked for, the alarm polls for at most one part in this of a wait. */
  private static final long WAIT_PER_SPIN = 40;

  /** Its thread starts only when it is first used. */
  private static final ScheduledThreadPoolExecutor PARKED =
      new ScheduledThreadPoolExecutor(1, new DefaultThreadFactory("alarm", true));

  static {
    PARKED.setRemoveOnCancelPolicy(true);
  }

  private final EventLoop loop;
  private final LongSupplier clock;
  private final long leastSpinNanos;
  private final Runnable action;
  private final Runnable wake = this::wake;
  private long deadlineNanos = Times.NEVER;
  private long spinNanos;
  private @Nullable Future<?> pending;

  public Alarm(EventLoop loop, LongSupplier clock, long leastSpinNanos, Runnable action) {
    this.loop = loop;
    this.clock = clock;
    this.leastSpinNanos = leastSpinNanos;
    this.action = action;
  }

  /** Moves the deadline. {@link Times#NEVER} turns the alarm off. */
  public void set(long atNanos) {
    if (atNanos != deadlineNanos) {
      deadlineNanos = atNanos;
      long shareNanos = (atNanos - clock.getAsLong()) / WAIT_PER_SPIN;
      spinNanos = Math.max(leastSpinNanos, Math.min(WAKE_NANOS, shareNanos));
      schedule();
    }
  }

  private void schedule() {
    if (pending != null) {
      pending.cancel(false);
    }
    long delayNanos = deadlineNanos - spinNanos - clock.getAsLong();
    if (deadlineNanos == Times.NEVER) {
      pending = null;
    } else if (delayNanos <= 0 || Transport.hasPreciseTimers()) {
      // With no delay left, the loop polls its sockets once and comes straight back.
      pending = loop.schedule(wake, delayNanos, TimeUnit.NANOSECONDS);
    } else {
      pending = PARKED.schedule(() -> loop.execute(wake), delayNanos, TimeUnit.NANOSECONDS);
    }
  }

  private void wake() {
    if (clock.getAsLong() < deadlineNanos) {
      schedule();
    } else {
      set(Times.NEVER);
      action.run();
    }
  }
}
