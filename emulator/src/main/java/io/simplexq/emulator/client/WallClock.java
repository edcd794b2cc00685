package io.simplexq.emulator.client;

/** The generator's monotonic clock, which every stamp on the wire is on. It is never negative. */
public final class WallClock {
  static final long ORIGIN_NANOS = System.nanoTime();

  private WallClock() {}

  public static long nowNanos() {
    return System.nanoTime() - ORIGIN_NANOS;
  }
}
