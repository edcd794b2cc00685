package io.simplexq.emulator.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.simplexq.emulator.disk.BlockAddress;
import io.simplexq.emulator.disk.Identity;
import io.simplexq.emulator.disk.Manifest;
import io.simplexq.model.code.Code;
import io.simplexq.model.text.Times;
import java.util.Objects;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The field types that several messages share. Readers check before they allocate. */
final class Fields {

  private Fields() {}

  static void writeBytes(ByteBuf out, byte[] bytes) {
    out.writeInt(bytes.length).writeBytes(bytes);
  }

  static byte[] readBytes(ByteBuf in) {
    return readBytes(in, null);
  }

  /** Into {@code spare}, if that has the right length. */
  static byte[] readBytes(ByteBuf in, byte @Nullable [] spare) {
    int length = readCount(in);
    byte[] bytes = spare != null && spare.length == length ? spare : new byte[length];
    in.readBytes(bytes);
    return bytes;
  }

  static void writeText(ByteBuf out, String text) {
    writeBytes(out, text.getBytes(UTF_8));
  }

  static String readText(ByteBuf in) {
    return new String(readBytes(in), UTF_8);
  }

  /** The number of items that follow, each of which takes at least a byte. */
  static int readCount(ByteBuf in) {
    return Objects.checkIndex(in.readInt(), in.readableBytes() + 1);
  }

  /** An instant or a duration, small enough that adding a few cannot overflow. */
  static long readNanos(ByteBuf in) {
    return Objects.checkIndex(in.readLong(), Times.NEVER / 2);
  }

  static void writeIdentity(ByteBuf out, Identity identity) {
    writeText(out, identity.cluster().toString());
    writeText(out, identity.code().spec());
    out.writeInt(identity.node());
  }

  static Identity readIdentity(ByteBuf in) {
    return new Identity(UUID.fromString(readText(in)), Code.parse(readText(in)), in.readInt());
  }

  static void writeAddress(ByteBuf out, BlockAddress address) {
    out.writeLong(address.version()).writeInt(address.blockBytes()).writeInt(address.stripe());
  }

  static BlockAddress readAddress(ByteBuf in) {
    return new BlockAddress(in.readLong(), in.readInt(), in.readInt());
  }

  static void writeManifest(ByteBuf out, Manifest manifest) {
    writeText(out, manifest.name());
    out.writeLong(manifest.version())
        .writeLong(manifest.sizeBytes())
        .writeInt(manifest.blockBytes());
    out.writeInt(manifest.stripes()).writeInt(manifest.checksum());
  }

  static Manifest readManifest(ByteBuf in) {
    return new Manifest(
        readText(in), in.readLong(), in.readLong(), in.readInt(), in.readInt(), in.readInt());
  }
}
