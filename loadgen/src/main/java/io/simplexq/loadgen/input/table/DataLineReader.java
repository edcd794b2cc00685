package io.simplexq.loadgen.input.table;

import io.simplexq.loadgen.input.text.LineReader;
import io.simplexq.loadgen.input.text.SkipCounter;
import io.simplexq.model.text.BadInputException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Skips blank lines, comments and code fences, and joins the lines of a quoted cell. */
final class DataLineReader implements AutoCloseable {
  private static final int MAX_IDLE_LINES = 100_000;
  private static final int MAX_LINES_IN_A_CELL = 100;
  private static final Pattern SEP = Pattern.compile("(?i)\"?sep=(.)\"?[,;\\s]*");
  private static final Pattern COMMENT =
      Pattern.compile("(?!#(?:N/A|[A-Z/0]+[!?]))(?:\"?#|//|```)");

  /** A line's text, and its number from 1. */
  record DataLine(long number, String text) {}

  private final Path file;
  private final boolean isLog;
  private final LineReader lines;
  private final SkipCounter comments = new SkipCounter("comment line");
  private final SkipCounter continuations = new SkipCounter("quoted line break");
  private final Deque<DataLine> lastComments = new ArrayDeque<>();
  private @Nullable Delimiter declared;
  private boolean started;

  /** In a tool's log, {@code isLog}, a quote never joins lines. */
  DataLineReader(Path file, long maxBytes, boolean isLog) {
    this.file = file;
    this.isLog = isLog;
    this.lines = LineReader.open(file, maxBytes);
    if (isLog) {
      lines.allowControlCharacters();
    }
  }

  @Nullable DataLine next() {
    for (int idle = 0; idle <= MAX_IDLE_LINES; idle++) {
      String text = lines.next();
      if (text == null) {
        return null;
      }
      if (!isBlank(text) && !takeComment(text.strip()) && !takeSepLine(text)) {
        started = true;
        return new DataLine(lines.number(), isLog || text.indexOf('"') < 0 ? text : joined(text));
      }
    }
    throw error(
        lines.number(), "over " + MAX_IDLE_LINES + " lines in a row hold no data; remove them");
  }

  /** The delimiter that Excel's {@code sep=} line named. */
  @Nullable Delimiter declaredDelimiter() {
    return declared;
  }

  /** The last few comments so far, without their marks. */
  List<DataLine> lastComments() {
    return List.copyOf(lastComments);
  }

  List<String> notes() {
    return Stream.of(lines.notes(), comments.notes(), continuations.notes())
        .flatMap(List::stream)
        .toList();
  }

  BadInputException error(long line, String complaint) {
    return new BadInputException(file + ":" + line + ": " + complaint);
  }

  @Override
  public void close() {
    lines.close();
  }

  /** A spreadsheet saves an empty row as bare delimiters. */
  private static boolean isBlank(String text) {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (!Delimiter.isSpace(c) && c != ',' && c != ';' && c != '"') {
        return false;
      }
    }
    return true;
  }

  private boolean takeComment(String text) {
    if ("#\"/`".indexOf(text.charAt(0)) < 0) {
      return false;
    }
    Matcher mark = COMMENT.matcher(text);
    if (!mark.lookingAt()) {
      return false;
    }
    comments.add(lines.number());
    if (text.charAt(0) != '`') {
      lastComments.add(new DataLine(lines.number(), text.substring(mark.end())));
    }
    if (lastComments.size() > 8) {
      lastComments.remove();
    }
    return true;
  }

  private boolean takeSepLine(String text) {
    if (started) {
      return false;
    }
    Matcher sep = SEP.matcher(text);
    if (!sep.matches()) {
      return false;
    }
    declared = new Delimiter(sep.group(1).charAt(0));
    return true;
  }

  private String joined(String first) {
    long start = lines.number();
    String text = first;
    while (Delimiter.endsInQuotes(text)) {
      String more = lines.next();
      if (more == null
          || lines.number() - start >= MAX_LINES_IN_A_CELL
          || text.length() + more.length() > LineReader.MAX_LINE_CHARS) {
        throw error(start, "a quote opens here and does not close; close it or remove it");
      }
      continuations.add(lines.number() - 1);
      text = text + " " + more;
    }
    return text;
  }
}
