package io.simplexq.emulator.wire;

import io.simplexq.emulator.disk.BlockAddress;

/** What a node accepts. docs/storage.md explains them to users. */
public final class Limits {
  public static final int FRAME_BYTES = BlockAddress.MAX_BLOCK_BYTES + 1024;

  /** Until a client has been admitted, it cannot make the node buffer more than this. */
  public static final int GREETING_BYTES = 1024;

  public static final int GREETING_SECONDS = 5;
  public static final int SILENCE_SECONDS = 60;
  public static final int CONNECTIONS = 256;
  public static final int STORE_CLIENTS = 8;
  public static final int QUEUED_COPIES = 200_000;

  /** Unsent replies, or unfinished disk work, at which a node stops reading from a connection. */
  public static final int BUFFERED_BYTES = 1 << 20;

  /** The blocks of an experiment, which a node keeps in memory. */
  public static final int SCRATCH_BYTES = 16 << 20;

  public static final int SCRATCH_BLOCKS = 1024;

  /** The blocks of writes that wait in a node's queue. */
  public static final int QUEUED_BYTES = 64 << 20;

  /** How late a cancellation may be: far longer than one takes on a network worth measuring on. */
  public static final long HISTORY_MILLIS = 100;

  private Limits() {}
}
