package io.simplexq.emulator.net;

/** Shows a bug that was caught only so that its thread could go on. */
public final class Uncaught {
  private Uncaught() {}

  /** Reports it as if it had ended the thread: by default, as a stack trace on standard error. */
  public static void report(Throwable bug) {
    Thread thread = Thread.currentThread();
    thread.getUncaughtExceptionHandler().uncaughtException(thread, bug);
  }
}
