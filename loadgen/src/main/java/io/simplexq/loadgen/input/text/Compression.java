package io.simplexq.loadgen.input.text;

import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import java.io.BufferedInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.HexFormat;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.tukaani.xz.XZInputStream;

/** The kinds of compression that are unpacked, each known by the first bytes of its files. */
enum Compression {
  GZIP("1f8b"),
  // pzstd starts its files with a skippable frame.
  ZSTD("28b52ffd|5.2a4d18"),
  BZIP2("425a683[1-9](?:314159|177245)"),
  XZ("fd377a585a");

  /** The same as zstd's own limit. It is twice what {@code xz -9} needs. */
  private static final int MAX_WINDOW_KIB = 128 << 10;

  /** Packed data that cannot be unpacked. The message is for the user. */
  static final class UnpackException extends IOException {
    private static final long serialVersionUID = 1;

    UnpackException(String message, Throwable cause) {
      super(message, cause);
    }
  }

  private final Pattern magicHex;

  Compression(String magicHex) {
    this.magicHex = Pattern.compile(magicHex);
  }

  /** The bytes of {@code raw}, unpacked if they are packed. The result supports marks. */
  static InputStream unpacked(InputStream raw) throws IOException {
    InputStream bytes = new BufferedInputStream(raw, 1 << 16);
    String hex = HexFormat.of().formatHex(EncodingDetector.head(bytes));
    for (Compression kind : values()) {
      if (kind.magicHex.matcher(hex).lookingAt()) {
        return new BufferedInputStream(kind.explainingFailures(kind.open(bytes)));
      }
    }
    return bytes;
  }

  private InputStream open(InputStream packed) throws UnpackException {
    try {
      return switch (this) {
        case GZIP -> new GZIPInputStream(packed, 1 << 16);
        case ZSTD -> new ZstdInputStreamNoFinalizer(packed);
        case BZIP2 -> new BZip2CompressorInputStream(packed, true);
        case XZ -> new XZInputStream(packed, MAX_WINDOW_KIB);
      };
    } catch (IOException e) {
      throw failure(e);
    } catch (LinkageError e) {
      throw new UnpackException(
          "zstd's native library does not load here; unpack the file with zstd -d", e);
    }
  }

  private InputStream explainingFailures(InputStream unpacking) {
    return new FilterInputStream(unpacking) {
      @Override
      public int read(byte[] bytes, int offset, int length) throws UnpackException {
        try {
          return in.read(bytes, offset, length);
        } catch (IOException e) {
          throw failure(e);
        }
      }

      @Override
      public int available() {
        return 0;
      }
    };
  }

  private UnpackException failure(IOException cause) {
    String tool = name().toLowerCase(Locale.ROOT);
    return new UnpackException(
        String.valueOf(cause.getMessage()).contains("memory")
            ? "unpacking takes more memory than the limit of 128 MiB; unpack it with "
                + tool
                + " -d"
            : "the " + tool + " data is damaged or cut short; fetch or pack the file again",
        cause);
  }
}
