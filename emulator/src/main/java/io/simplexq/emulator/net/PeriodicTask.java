package io.simplexq.emulator.net;

import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/**
 * A task that repeats until it is cancelled. An executor's own periodic task ends in silence at its
 * first exception. This one reports the exception, unless it is the same as the last, and goes on.
 */
public final class PeriodicTask {
  private final Runnable task;
  private String lastFailure = "";

  private PeriodicTask(Runnable task) {
    this.task = task;
  }

  /** The delay comes before the first run, and between the end of each run and the next. */
  public static Future<?> start(
      ScheduledExecutorService executor, long delayMillis, Runnable task) {
    return executor.scheduleWithFixedDelay(
        new PeriodicTask(task)::runOnce, delayMillis, delayMillis, TimeUnit.MILLISECONDS);
  }

  private void runOnce() {
    try {
      task.run();
    } catch (RuntimeException | Error bug) {
      if (!bug.toString().equals(lastFailure)) {
        lastFailure = bug.toString();
        Uncaught.report(bug);
      }
    }
  }
}
