package io.simplexq.emulator.wire;

import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.CorruptedFrameException;
import io.simplexq.emulator.disk.Identity;
import org.jspecify.annotations.Nullable;

/** The messages that open a connection, keep it alive and answer calls on it. */
public final class Link {
  private Link() {}

  /** What a connection is for. */
  public enum Purpose {
    EXPERIMENT,
    STORE
  }

  /** A client's first message. Its first two fields are the same in every protocol version. */
  public record Hello(Purpose purpose, Token token) implements Message {
    static final int VERSION = 3;
    private static final int MAGIC = 0x53585121; // "SXQ!"

    static Hello read(ByteBuf in) {
      if (in.readInt() != MAGIC) {
        throw new CorruptedFrameException("that is not the simplexq protocol");
      }
      int version = in.readInt();
      if (version != VERSION) {
        throw new CorruptedFrameException(
            "the client speaks protocol version %s and the node %s; run the same simplexq on both"
                .formatted(version, VERSION));
      }
      return new Hello(
          in.readBoolean() ? Purpose.STORE : Purpose.EXPERIMENT, new Token(Fields.readText(in)));
    }

    @Override
    public void write(ByteBuf out) {
      out.writeInt(MAGIC).writeInt(VERSION).writeBoolean(purpose == Purpose.STORE);
      Fields.writeText(out, token.secret());
    }
  }

  /** Admits a client. The {@code instance} is random, and shows one node under two addresses. */
  public record Welcome(long instance, @Nullable Identity identity) implements Message {
    static Welcome read(ByteBuf in) {
      return new Welcome(in.readLong(), in.readBoolean() ? Fields.readIdentity(in) : null);
    }

    @Override
    public void write(ByteBuf out) {
      out.writeLong(instance).writeBoolean(identity != null);
      if (identity != null) {
        Fields.writeIdentity(out, identity);
      }
    }
  }

  /** Answers a call that succeeded. Calls are answered in the order in which they were made. */
  public record Done() implements Message {
    @Override
    public void write(ByteBuf out) {}
  }

  /** Answers a call that failed, or says why the node is closing the connection. */
  public record Refused(String reason) implements Message {
    static Refused read(ByteBuf in) {
      return new Refused(Fields.readText(in));
    }

    @Override
    public void write(ByteBuf out) {
      Fields.writeText(out, reason);
    }
  }

  /**
   * A heartbeat, which also compares the clocks.
   *
   * @param aheadNanos the client's latest estimate of the node's clock minus its own
   * @param lostNanos the service time, so far, of this node's replies that completed no request
   */
  public record Ping(long sentNanos, long aheadNanos, long lostNanos) implements Message {
    static Ping read(ByteBuf in) {
      return new Ping(in.readLong(), in.readLong(), Fields.readNanos(in));
    }

    @Override
    public void write(ByteBuf out) {
      out.writeLong(sentNanos).writeLong(aheadNanos).writeLong(lostNanos);
    }
  }

  /** Answers a ping with the node's clock and its totals. */
  public record Pong(long sentNanos, long nodeNanos, NodeStats stats) implements Message {
    static Pong read(ByteBuf in) {
      return new Pong(in.readLong(), in.readLong(), NodeStats.read(in));
    }

    @Override
    public void write(ByteBuf out) {
      stats.write(out.writeLong(sentNanos).writeLong(nodeNanos));
    }
  }
}
