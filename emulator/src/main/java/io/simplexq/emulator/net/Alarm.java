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
 * microseconds, so the alarm can keep its loop polling for a while before the deadline. It never
 * rings early. Where the loop's own timers round to a millisecond, a parked thread wakes it. Use it
 * on its loop only.
 */
public final class Alarm {
  /** Its thread starts only when it is first used. */
  private static final ScheduledThreadPoolExecutor PARKED =
      new ScheduledThreadPoolExecutor(1, new DefaultThreadFactory("alarm", true));

  static {
    PARKED.setRemoveOnCancelPolicy(true);
  }

  private final EventLoop loop;
  private final LongSupplier clock;
  private final long spinNanos;
  private final Runnable action;
  private final Runnable wake = this::wake;
  private long deadlineNanos = Times.NEVER;
  private @Nullable Future<?> pending;

  public Alarm(EventLoop loop, LongSupplier clock, long spinNanos, Runnable action) {
    this.loop = loop;
    this.clock = clock;
    this.spinNanos = spinNanos;
    this.action = action;
  }

  /** Moves the deadline. {@link Times#NEVER} turns the alarm off. */
  public void set(long atNanos) {
    if (atNanos != deadlineNanos) {
      deadlineNanos = atNanos;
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
