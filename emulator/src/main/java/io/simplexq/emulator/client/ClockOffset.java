package io.simplexq.emulator.client;

/**
 * How far a node's clock is ahead of the generator's. A node reads its clock between a ping and its
 * pong, so each round trip bounds the offset, and the fastest ones bound it best. Old bounds loosen
 * by as much as two clocks can drift.
 */
final class ClockOffset {
  private static final double MAX_DRIFT = 100e-6;

  private final long sameHostNanos;
  private boolean known;
  private long lowNanos;
  private long highNanos;
  private long updatedNanos;

  /** Takes the offset that a node has if it shares the generator's clock. */
  ClockOffset(long sameHostNanos) {
    this.sameHostNanos = sameHostNanos;
    this.lowNanos = sameHostNanos;
    this.highNanos = sameHostNanos;
  }

  void observe(long sentNanos, long nodeNanos, long receivedNanos) {
    long driftNanos = (long) (MAX_DRIFT * (receivedNanos - updatedNanos));
    long low = Math.max(nodeNanos - receivedNanos, lowNanos - driftNanos);
    long high = Math.min(nodeNanos - sentNanos, highNanos + driftNanos);
    boolean consistent = known && low <= high;
    lowNanos = consistent ? low : nodeNanos - receivedNanos;
    highNanos = consistent ? high : nodeNanos - sentNanos;
    updatedNanos = receivedNanos;
    known = true;
  }

  long aheadNanos() {
    return lowNanos <= sameHostNanos && sameHostNanos <= highNanos
        ? sameHostNanos
        : lowNanos + (highNanos - lowNanos) / 2;
  }
}
