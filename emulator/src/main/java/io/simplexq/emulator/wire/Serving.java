package io.simplexq.emulator.wire;

import io.netty.buffer.ByteBuf;
import io.simplexq.emulator.disk.BlockAddress;
import io.simplexq.model.deployment.CancelMode;
import io.simplexq.model.deployment.Device;
import java.util.List;
import java.util.Objects;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * The messages of an experiment. Instants are on the generator's clock. A read carries no ticket,
 * as both ends count the reads on the connection.
 */
public final class Serving {
  private Serving() {}

  /**
   * The call that sets a node up.
   *
   * @param stamped whether messages take effect at their stamps, or when they arrive
   * @param dataset the first block of the stored version to serve; if null, blocks are loaded
   */
  public record Begin(String nodeName, boolean stamped, int slots, @Nullable BlockAddress dataset)
      implements Message {
    public Begin {
      Objects.checkIndex(slots - 1, Device.MAX_SLOTS);
    }

    static Begin read(ByteBuf in) {
      return new Begin(
          Fields.readText(in),
          in.readBoolean(),
          in.readInt(),
          in.readBoolean() ? Fields.readAddress(in) : null);
    }

    @Override
    public void write(ByteBuf out) {
      Fields.writeText(out, nodeName);
      out.writeBoolean(stamped).writeInt(slots).writeBoolean(dataset != null);
      if (dataset != null) {
        Fields.writeAddress(out, dataset);
      }
    }
  }

  /**
   * The call that adds the next block, numbered from 0. It stays in memory, apart from what is
   * stored.
   */
  public record Load(byte[] block) implements Message {
    @Override
    public void write(ByteBuf out) {
      Fields.writeBytes(out, block);
    }

    @Override
    public int payloadBytes() {
      return block.length;
    }
  }

  /** One copy of a request, with its intended start and the service time that it is to take. */
  public record Read(int block, long startNanos, long serviceNanos, boolean opportunistic)
      implements Message {
    static Read read(ByteBuf in) {
      return new Read(in.readInt(), Fields.readNanos(in), Fields.readNanos(in), in.readBoolean());
    }

    @Override
    public void write(ByteBuf out) {
      out.writeInt(block).writeLong(startNanos).writeLong(serviceNanos).writeBoolean(opportunistic);
    }
  }

  /**
   * A read of any block on the node's disk. It is unreadable on a node that has another place in
   * the code, whose block would pass its checksum and still decode wrongly.
   */
  public record ReadStored(Read read, BlockAddress address, int place) implements Message {
    static ReadStored read(ByteBuf in) {
      return new ReadStored(Read.read(in), Fields.readAddress(in), in.readInt());
    }

    @Override
    public void write(ByteBuf out) {
      read.write(out);
      Fields.writeAddress(out, address);
      out.writeInt(place);
    }
  }

  /**
   * One copy of a write. It queues as a read does, and then its block replaces the one of that
   * number. The reply has no block.
   */
  public record Put(Read copy, int checksum, byte[] block) implements Message {
    public Put(Read copy, byte[] block) {
      this(copy, checksumOf(block), block);
    }

    static Put read(ByteBuf in) {
      return new Put(Read.read(in), in.readInt(), Fields.readBytes(in));
    }

    public boolean isSound() {
      return checksum == checksumOf(block);
    }

    @Override
    public void write(ByteBuf out) {
      copy.write(out);
      Fields.writeBytes(out.writeInt(checksum), block);
    }

    @Override
    public int payloadBytes() {
      return block.length;
    }

    private static int checksumOf(byte[] block) {
      CRC32C crc = new CRC32C();
      crc.update(block);
      return (int) crc.getValue();
    }
  }

  /** Says that a copy is not wanted, as of the instant at which its request was complete. */
  public record Cancel(long ticket, long atNanos, CancelMode mode) implements Message {
    private static final List<CancelMode> MODES =
        List.of(CancelMode.ALL, CancelMode.WAITING, CancelMode.NONE);

    static Cancel read(ByteBuf in) {
      return new Cancel(in.readLong(), Fields.readNanos(in), MODES.get(in.readByte()));
    }

    @Override
    public void write(ByteBuf out) {
      out.writeLong(ticket).writeLong(atNanos).writeByte(MODES.indexOf(mode));
    }
  }

  /** Drops every copy, so that the next experiment finds the node idle. */
  public record Clear() implements Message {
    @Override
    public void write(ByteBuf out) {}
  }

  /** Multiplies the service times from an instant on. */
  public record Slow(double factor, long fromNanos) implements Message {
    public Slow {
      if (!(factor > 0 && Double.isFinite(factor))) {
        throw new IllegalArgumentException("a slowdown is out of range");
      }
    }

    @Override
    public void write(ByteBuf out) {
      out.writeDouble(factor).writeLong(fromNanos);
    }
  }

  /**
   * A copy's block, the instant at which its service ended, and how long that took. The block may
   * be one that was given to {@link MessageCodec#recycle}.
   */
  public record Reply(long ticket, long endNanos, long spentNanos, byte[] block)
      implements Message {
    static Reply read(ByteBuf in, byte @Nullable [] spare) {
      return new Reply(
          in.readLong(), Fields.readNanos(in), in.readLong(), Fields.readBytes(in, spare));
    }

    @Override
    public void write(ByteBuf out) {
      Fields.writeBytes(out.writeLong(ticket).writeLong(endNanos).writeLong(spentNanos), block);
    }

    @Override
    public int payloadBytes() {
      return block.length;
    }
  }

  /** A {@link Reply} with no block, because that was sent before or is not wanted. */
  public record Restamp(long ticket, long endNanos, long spentNanos) implements Message {
    static Restamp read(ByteBuf in) {
      return new Restamp(in.readLong(), Fields.readNanos(in), in.readLong());
    }

    @Override
    public void write(ByteBuf out) {
      out.writeLong(ticket).writeLong(endNanos).writeLong(spentNanos);
    }
  }

  /** The node was busy when an opportunistic copy was to start. */
  public record Declined(long ticket) implements Message {
    @Override
    public void write(ByteBuf out) {
      out.writeLong(ticket);
    }
  }

  /** A copy's block is missing, or fails its checksum. */
  public record Unreadable(long ticket) implements Message {
    @Override
    public void write(ByteBuf out) {
      out.writeLong(ticket);
    }
  }
}
