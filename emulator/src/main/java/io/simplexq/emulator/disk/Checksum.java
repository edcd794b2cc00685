package io.simplexq.emulator.disk;

import java.util.zip.CRC32C;

/** The checksum of blocks and headers, on disk and on the wire. */
public final class Checksum {
  private Checksum() {}

  /** The CRC-32C of the parts, one after the other. */
  public static int of(byte[]... parts) {
    CRC32C crc = new CRC32C();
    for (byte[] part : parts) {
      crc.update(part);
    }
    return (int) crc.getValue();
  }
}
