package io.simplexq.loadgen.input.text;

import io.simplexq.model.text.BadInputException;
import io.simplexq.model.text.Sizes;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Streams the lines of a text file, whatever its packing, encoding and line ends. */
public final class LineReader implements AutoCloseable {
  public static final int MAX_LINE_CHARS = 1 << 20;
  private static final Charset WINDOWS = Charset.forName("windows-1252");
  private static final Pattern COLOUR = Pattern.compile("\\e\\[[\\d;]*+m");

  private final Path file;
  private final long maxBytes;
  private final Reader reader;
  private final boolean holdsRawBytes;
  private final CharsetDecoder utf8 = StandardCharsets.UTF_8.newDecoder();
  private char[] buffer = new char[1 << 14];
  private int start;
  private int end;
  private boolean afterReturn;
  private boolean allowsControls;
  private long charsRead;
  private long number;
  private long firstWindowsLine;

  private LineReader(Path file, long maxBytes, InputStream bytes) throws IOException {
    Charset charset = EncodingDetector.detect(bytes);
    this.file = file;
    this.maxBytes = maxBytes;
    this.reader = new InputStreamReader(bytes, charset.newDecoder());
    this.holdsRawBytes = charset.equals(StandardCharsets.ISO_8859_1);
  }

  /** Opens a file that may hold up to {@code maxBytes}, packed or unpacked. */
  public static LineReader open(Path file, long maxBytes) {
    return BadInputException.at(file.toString(), () -> openUnnamed(file, maxBytes));
  }

  private static LineReader openUnnamed(Path file, long maxBytes) {
    try {
      BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
      if (!attributes.isRegularFile()) {
        String kind = attributes.isDirectory() ? "a directory" : "a pipe or a device";
        throw new BadInputException("this is " + kind + "; name a regular file");
      }
      if (attributes.size() > maxBytes) {
        throw new BadInputException(tooLarge(maxBytes));
      }
      InputStream raw = Files.newInputStream(file);
      try {
        return new LineReader(file, maxBytes, Compression.unpacked(raw));
      } catch (IOException | BadInputException e) {
        raw.close();
        throw e;
      }
    } catch (IOException e) {
      throw new BadInputException(explain(e));
    }
  }

  /** The next line without its line end, or null after the last. */
  public @Nullable String next() {
    number++;
    if (afterReturn && (start < end || fill()) && buffer[start] == '\n') {
      start++;
    }
    int length = 0;
    int allBits = 0;
    while (start + length < end || fill()) {
      char c = buffer[start + length];
      if (c == '\n' || c == '\r') {
        afterReturn = c == '\r';
        return take(length, 1, allBits);
      }
      if (c < '\t' && !allowsControls) {
        throw error("this is binary data, not text; give a text file, plain or packed");
      }
      allBits |= c;
      if (++length > MAX_LINE_CHARS) {
        throw error("the line is longer than the limit of 1 MiB; put each row on its own line");
      }
    }
    return length == 0 ? null : take(length, 0, allBits);
  }

  /** A line without the spaces around it, a terminal's colours or a web page's no-break spaces. */
  public static String plainText(String line) {
    String text = line.indexOf(0x1b) < 0 ? line : COLOUR.matcher(line).replaceAll("");
    return text.replace('\u00a0', ' ').strip();
  }

  /** Servers log the control characters that clients send, and leave zeros after a crash. */
  public void allowControlCharacters() {
    allowsControls = true;
  }

  /** The number of the line last read, from 1. */
  public long number() {
    return number;
  }

  public List<String> notes() {
    return firstWindowsLine == 0
        ? List.of()
        : List.of("Line " + firstWindowsLine + " is not UTF-8, and was read as Windows-1252.");
  }

  @Override
  public void close() {
    try {
      reader.close();
    } catch (IOException e) {
      throw error(explain(e));
    }
  }

  private String take(int length, int lineEnd, int allBits) {
    String line = new String(buffer, start, length);
    start += length + lineEnd;
    if (allBits < 0x80) {
      return line;
    }
    // Files that were joined carry byte-order marks in the middle too.
    return (holdsRawBytes ? decode(line) : line).replace("\ufeff", "");
  }

  private String decode(String rawLine) {
    byte[] bytes = rawLine.getBytes(StandardCharsets.ISO_8859_1);
    CharBuffer chars = CharBuffer.allocate(bytes.length);
    if (!utf8.reset().decode(ByteBuffer.wrap(bytes), chars, true).isError()) {
      return chars.flip().toString();
    }
    firstWindowsLine = firstWindowsLine == 0 ? number : firstWindowsLine;
    return new String(bytes, WINDOWS);
  }

  private boolean fill() {
    System.arraycopy(buffer, start, buffer, 0, end - start);
    end -= start;
    start = 0;
    if (end > buffer.length / 2) {
      buffer = Arrays.copyOf(buffer, 2 * buffer.length);
    }
    try {
      int count = Math.max(0, reader.read(buffer, end, buffer.length - end));
      end += count;
      charsRead += count;
      if (charsRead > maxBytes) {
        throw error(tooLarge(maxBytes));
      }
      return count > 0;
    } catch (IOException e) {
      throw error(explain(e));
    }
  }

  private BadInputException error(String complaint) {
    return new BadInputException(file + ":" + number + ": " + complaint);
  }

  private static String tooLarge(long maxBytes) {
    return "the file is larger than the limit of " + Sizes.format(maxBytes) + "; give a part of it";
  }

  private static String explain(IOException e) {
    if (e instanceof NoSuchFileException) {
      return "there is no such file; check the path";
    }
    if (e instanceof AccessDeniedException) {
      return "there is no permission to read the file; grant it, or give a copy";
    }
    if (e instanceof Compression.UnpackException) {
      return String.valueOf(e.getMessage());
    }
    if (e instanceof CharacterCodingException) {
      return "the file starts as Unicode text, but is binary or damaged; save it again as UTF-8";
    }
    return "the file cannot be read (" + e.getMessage() + "); check the path and the disk";
  }
}
