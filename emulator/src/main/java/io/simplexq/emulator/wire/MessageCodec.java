package io.simplexq.emulator.wire;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageCodec;
import io.netty.handler.codec.CorruptedFrameException;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Frames messages as a 4-byte length, a 1-byte type and the fields, big-endian. Whatever is wrong
 * with a frame comes out as a {@link CorruptedFrameException}, and all input after it is dropped.
 */
public final class MessageCodec extends ByteToMessageCodec<Message> {
  private record Type(
      Class<? extends Message> message, BiFunction<MessageCodec, ByteBuf, Message> reader) {
    Type(Class<? extends Message> message, Function<ByteBuf, Message> reader) {
      this(message, (codec, in) -> reader.apply(in));
    }
  }

  /** A type's byte is its index in this list. The first two keep theirs in every version. */
  private static final List<Type> TYPES =
      List.of(
          new Type(Link.Hello.class, Link.Hello::read),
          new Type(Link.Refused.class, Link.Refused::read),
          new Type(Link.Welcome.class, Link.Welcome::read),
          new Type(Link.Done.class, in -> new Link.Done()),
          new Type(Link.Ping.class, Link.Ping::read),
          new Type(Link.Pong.class, Link.Pong::read),
          new Type(Serving.Begin.class, Serving.Begin::read),
          new Type(Serving.Load.class, in -> new Serving.Load(Fields.readBytes(in))),
          new Type(Serving.Read.class, Serving.Read::read),
          new Type(Serving.Cancel.class, Serving.Cancel::read),
          new Type(Serving.Clear.class, in -> new Serving.Clear()),
          new Type(
              Serving.Slow.class, in -> new Serving.Slow(in.readDouble(), Fields.readNanos(in))),
          new Type(Serving.Reply.class, (codec, in) -> Serving.Reply.read(in, codec.takeSpare())),
          new Type(Serving.Restamp.class, Serving.Restamp::read),
          new Type(Serving.Declined.class, in -> new Serving.Declined(in.readLong())),
          new Type(Serving.Unreadable.class, in -> new Serving.Unreadable(in.readLong())),
          new Type(Storing.Join.class, in -> new Storing.Join(Fields.readIdentity(in))),
          new Type(Storing.ListHoldings.class, in -> new Storing.ListHoldings()),
          new Type(Storing.Holdings.class, Storing.Holdings::read),
          new Type(
              Storing.Write.class,
              in -> new Storing.Write(Fields.readAddress(in), Fields.readBytes(in))),
          new Type(Storing.Finish.class, Storing.Finish::read),
          new Type(Storing.Fetch.class, in -> new Storing.Fetch(Fields.readAddress(in))),
          new Type(Storing.Block.class, in -> new Storing.Block(Fields.readBytes(in))),
          new Type(
              Storing.Scrub.class, in -> new Storing.Scrub(Fields.readAddress(in), in.readInt())),
          new Type(
              Storing.Unsound.class,
              in -> new Storing.Unsound(BitSet.valueOf(Fields.readBytes(in)))),
          new Type(Serving.ReadStored.class, Serving.ReadStored::read),
          new Type(Serving.Put.class, Serving.Put::read));

  private static final Map<Class<?>, Integer> TYPE_BYTES =
      IntStream.range(0, TYPES.size())
          .boxed()
          .collect(Collectors.toMap(type -> TYPES.get(type).message(), type -> type));

  /** Netty pools no buffers for frames past this size, and fresh memory is slow to touch. */
  static final int LARGE_BYTES = 512 << 10;

  /** Gathers a large frame, and is kept for the next. */
  private ByteBuffer large = ByteBuffer.allocate(0);

  private byte @Nullable [] spare;
  private int maxFrameBytes;
  private boolean broken;

  public MessageCodec(int maxFrameBytes) {
    super(Message.class);
    this.maxFrameBytes = maxFrameBytes;
  }

  public void allowFrames(int bytes) {
    maxFrameBytes = bytes;
  }

  /**
   * Takes back a reply's block, to which the caller keeps no reference, for the next reply to fill.
   * That memory is still in the processor's cache, which gives a sixth more reads a second.
   */
  public void recycle(byte[] block) {
    spare = block;
  }

  /** Appends a message's frame. A sender can gather many in one buffer, and write that instead. */
  public static void frame(Message message, ByteBuf out) {
    int start = out.writerIndex();
    out.ensureWritable(64 + message.payloadBytes());
    message.write(out.writeInt(0).writeByte(requireNonNull(TYPE_BYTES.get(message.getClass()))));
    out.setInt(start, out.writerIndex() - start - Integer.BYTES);
  }

  @Override
  protected void encode(ChannelHandlerContext context, Message message, ByteBuf out) {
    frame(message, out);
  }

  @Override
  protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
    if (broken) {
      in.skipBytes(in.readableBytes());
      return;
    }
    if (large.hasRemaining()) {
      gather(in, out);
      return;
    }
    if (in.readableBytes() < Integer.BYTES) {
      return;
    }
    long length = in.getUnsignedInt(in.readerIndex());
    if (length > maxFrameBytes) {
      throw corrupt(
          "a frame of "
              + length
              + " bytes is past the limit of "
              + maxFrameBytes
              + "; is that the simplexq protocol?");
    }
    if (length > LARGE_BYTES) {
      large =
          (length > large.capacity() ? ByteBuffer.allocate((int) length) : large)
              .clear()
              .limit((int) length);
      in.skipBytes(Integer.BYTES);
    } else if (in.readableBytes() >= Integer.BYTES + length) {
      out.add(read(in.skipBytes(Integer.BYTES).readSlice((int) length)));
    }
  }

  private void gather(ByteBuf in, List<Object> out) {
    int count = Math.min(large.remaining(), in.readableBytes());
    in.readBytes(large.array(), large.position(), count);
    if (!large.position(large.position() + count).hasRemaining()) {
      out.add(read(Unpooled.wrappedBuffer(large.array(), 0, large.limit())));
    }
  }

  private Message read(ByteBuf frame) {
    Message message;
    try {
      message = TYPES.get(frame.readUnsignedByte()).reader().apply(this, frame);
    } catch (CorruptedFrameException e) {
      broken = true;
      throw e;
    } catch (IndexOutOfBoundsException | IllegalArgumentException e) {
      throw corrupt("a frame is cut short or malformed");
    }
    if (frame.isReadable()) {
      throw corrupt("a frame is longer than its message");
    }
    return message;
  }

  private byte @Nullable [] takeSpare() {
    byte[] taken = spare;
    spare = null;
    return taken;
  }

  private CorruptedFrameException corrupt(String reason) {
    broken = true;
    return new CorruptedFrameException(reason);
  }
}
