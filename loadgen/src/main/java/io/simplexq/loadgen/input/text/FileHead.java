package io.simplexq.loadgen.input.text;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** The starts of a file's first lines that are not blank, by which its format is recognised. */
public record FileHead(List<String> lines) {
  private static final int MAX_LINES = 1000;
  private static final int MAX_LINE_CHARS = 4096;

  public static FileHead read(Path file, long maxBytes) {
    List<String> lines = new ArrayList<>();
    try (LineReader reader = LineReader.open(file, maxBytes)) {
      for (int i = 0; i < MAX_LINES; i++) {
        String line = reader.next();
        if (line == null) {
          break;
        }
        String start =
            LineReader.plainText(line.substring(0, Math.min(line.length(), MAX_LINE_CHARS)));
        if (!start.isEmpty()) {
          lines.add(start);
        }
      }
    }
    return new FileHead(List.copyOf(lines));
  }

  /** The first line that starts with a pattern. */
  public Optional<String> find(Pattern start) {
    return lines.stream().filter(line -> start.matcher(line).lookingAt()).findFirst();
  }

  public boolean has(Pattern start) {
    return find(start).isPresent();
  }

  /** Whether a tenth of the lines start with a pattern; a log may hold many other messages. */
  public boolean hasMany(Pattern start) {
    long count = lines.stream().filter(line -> start.matcher(line).lookingAt()).count();
    return count > 0 && 10 * count >= lines.size();
  }
}
