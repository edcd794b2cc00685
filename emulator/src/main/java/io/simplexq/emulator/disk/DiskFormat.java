package io.simplexq.emulator.disk;

import io.simplexq.model.code.Code;
import io.simplexq.model.code.ReplicationCode;
import io.simplexq.model.code.SimplexCode;

/** The formats of a data directory. A code takes the oldest that knows it. */
final class DiskFormat {
  /** Simplex and replication, whose blocks are XORs of symbols. */
  static final int BINARY = 1;

  /** Reed-Solomon and LRC, whose coefficients are part of the format. */
  static final int GALOIS = 2;

  private DiskFormat() {}

  static int of(Code code) {
    return code instanceof SimplexCode || code instanceof ReplicationCode ? BINARY : GALOIS;
  }

  static boolean isKnown(int format) {
    return format == BINARY || format == GALOIS;
  }
}
