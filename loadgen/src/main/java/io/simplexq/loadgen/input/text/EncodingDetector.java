package io.simplexq.loadgen.input.text;

import io.simplexq.model.text.BadInputException;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.Map;
import java.util.zip.GZIPInputStream;

/** Finds a file's compression and character set from its first bytes. */
final class EncodingDetector {
  private static final int HEAD_BYTES = 512;
  private static final Map<String, String> OTHER_PACKINGS =
      Map.of(
          "28b52ffd", "is packed with zstd; unpack it with zstd -d",
          "fd377a585a", "is packed with xz; unpack it with xz -d",
          "425a6839", "is packed with bzip2; unpack it with bzip2 -d",
          "504b0304", "is a zip archive or a workbook; unpack it, or save it as CSV",
          "d0cf11e0", "is an Office document; save it as CSV");

  private EncodingDetector() {}

  /** The bytes of {@code raw}, unpacked if they are gzipped. The result supports marks. */
  static InputStream unpacked(InputStream raw) throws IOException {
    InputStream bytes = new BufferedInputStream(raw);
    return HexFormat.of().formatHex(head(bytes)).startsWith("1f8b")
        ? new BufferedInputStream(new GZIPInputStream(bytes, 1 << 16))
        : bytes;
  }

  /** UTF-16 or UTF-32; otherwise ISO 8859-1, one char a byte, for decoding line by line. */
  static Charset detect(InputStream bytes) throws IOException {
    byte[] head = head(bytes);
    String hex = HexFormat.of().formatHex(head);
    OTHER_PACKINGS.forEach(
        (magic, complaint) -> {
          if (hex.startsWith(magic)) {
            throw new BadInputException("the file " + complaint);
          }
        });
    if (hex.startsWith("fffe0000") || hex.startsWith("0000feff")) {
      return Charset.forName("UTF-32");
    }
    if (hex.startsWith("fffe") || hex.startsWith("feff")) {
      return StandardCharsets.UTF_16;
    }
    // In UTF-16, one byte of every digit and Latin letter is zero.
    int[] zeros = new int[2];
    for (int i = 0; i < head.length; i++) {
      zeros[i % 2] += head[i] == 0 ? 1 : 0;
    }
    if (Math.abs(zeros[0] - zeros[1]) > head.length / 4) {
      return zeros[0] > zeros[1] ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE;
    }
    return StandardCharsets.ISO_8859_1;
  }

  private static byte[] head(InputStream bytes) throws IOException {
    bytes.mark(HEAD_BYTES);
    byte[] head = bytes.readNBytes(HEAD_BYTES);
    bytes.reset();
    return head;
  }
}
