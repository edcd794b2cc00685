package io.simplexq.emulator.wire;

/** One frame's content. {@link WireFormat} lists how each is written and read. */
public interface Message {
  /** The bytes of the block that it carries, which is nearly all its size. */
  default int payloadBytes() {
    return 0;
  }
}
