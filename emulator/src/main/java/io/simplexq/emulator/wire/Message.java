package io.simplexq.emulator.wire;

/** One frame's content. {@link WireFormat} lists how each is written and read. */
public interface Message {
  byte[] NO_BLOCK = {};

  /** The block that it carries, which is nearly all its size. */
  default byte[] block() {
    return NO_BLOCK;
  }
}
