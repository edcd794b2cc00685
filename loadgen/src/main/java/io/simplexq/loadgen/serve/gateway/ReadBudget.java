package io.simplexq.loadgen.serve.gateway;

import io.simplexq.model.text.Sizes;

/** The memory that all bodies together may read ahead into. It belongs to the gateway's loop. */
final class ReadBudget {
  private final long limitBytes;
  private long takenBytes;

  ReadBudget(long limitBytes) {
    this.limitBytes = limitBytes;
  }

  /** A body that is alone gets what it needs, so that no size of block is barred. */
  void take(long bytes) {
    if (takenBytes > 0 && takenBytes + bytes > limitBytes) {
      throw S3Error.SLOW_DOWN.because(
          "the reads under way fill the gateway's "
              + Sizes.format(limitBytes)
              + " of buffers; send fewer at once");
    }
    takenBytes += bytes;
  }

  void giveBack(long bytes) {
    takenBytes -= bytes;
  }
}
