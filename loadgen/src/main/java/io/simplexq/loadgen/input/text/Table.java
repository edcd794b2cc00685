package io.simplexq.loadgen.input.text;

import static io.simplexq.model.text.BadInputException.quote;

import io.simplexq.loadgen.input.text.ContentLines.Line;
import io.simplexq.model.text.BadInputException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Streams the rows of a text file. Its first lines tell the delimiter, the titles and the header.
 */
public final class Table implements AutoCloseable {
  private static final int SAMPLE_LINES = 1000;
  private static final int MAX_COLUMNS = 4096;
  private static final Pattern SUMMARY =
      Pattern.compile("(?i)(?:(?:grand )?totals?|sum|average|mean):?");

  private final Path file;
  private final ContentLines content;
  private final Delimiter delimiter;
  private final Layout layout;
  private final List<Row> sample;
  private final Iterator<Row> unreadSample;
  private final List<String> remarks = new ArrayList<>();
  private @Nullable Row latest;

  private Table(Path file, ContentLines content, boolean mayBeList) {
    this.file = file;
    this.content = content;
    List<Line> lines = firstLines(content);
    List<Line> body = Dialect.body(lines);
    if (body.isEmpty()) {
      throw lines.isEmpty()
          ? error("the file is empty, or holds only comments; give one with rows of data")
          : content.error(
              lines.get(0).number(),
              "no row of data follows "
                  + quote(lines.get(0).text())
                  + "; give a file with times in it");
    }
    Delimiter declared = content.declaredDelimiter();
    this.delimiter = declared != null ? declared : Dialect.delimiter(lines, body, mayBeList);
    List<Row> rows = split(lines);
    for (Row row : rows) {
      if (row.width() > MAX_COLUMNS) {
        throw error(
            row,
            "the row has more cells than the limit of "
                + MAX_COLUMNS
                + "; put each record on its own line");
      }
    }
    this.layout = Layout.of(rows, split(body), split(content.lastComments()), delimiter);
    this.sample = rows.subList(layout.firstData(), rows.size());
    this.unreadSample = sample.iterator();
  }

  /**
   * Opens a table.
   *
   * @param mayBeList whether one column would do, so that {@code 1,5} may be one cell
   */
  public static Table open(Path file, long maxBytes, boolean mayBeList) {
    ContentLines content = new ContentLines(file, maxBytes);
    try {
      return new Table(file, content, mayBeList);
    } catch (BadInputException e) {
      content.close();
      throw e;
    }
  }

  /** The next row of data, or null after the last. */
  public @Nullable Row next() {
    if (unreadSample.hasNext()) {
      latest = unreadSample.next();
      return latest;
    }
    Line line = content.next();
    if (line != null) {
      latest = split(line);
      return latest;
    }
    if (latest != null && SUMMARY.matcher(latest.cell(0)).matches()) {
      throw error(
          latest, "the last row, " + quote(latest.cell(0)) + ", sums up the others; remove it");
    }
    return null;
  }

  /** The first rows of data, at least one. Looking at them does not consume them. */
  public List<Row> sample() {
    return sample;
  }

  /** Whether at least half of the first rows pass a test; a broken row does not hide a format. */
  public boolean mostly(Predicate<Row> test) {
    return Dialect.mostly(sample.subList(0, Math.min(50, sample.size())), test);
  }

  public Header header() {
    return new Header(this, layout.header(), layout.width());
  }

  /** Refuses a row with cells to spare, since its values may lie in the wrong columns. */
  public void requireFit(Row row) {
    if (row.width() > layout.width()) {
      throw error(
          row,
          "the row has "
              + row.width()
              + " cells, and the table "
              + layout.width()
              + "; put quotes around a cell that holds "
              + quote("" + delimiter.mark()));
    }
  }

  /** A cell that must not be empty; {@code role} is what it holds, such as {@code key}. */
  public String require(Row row, int index, String role) {
    String cell = row.cell(index);
    if (cell.isEmpty()) {
      throw error(
          row,
          "the "
              + role
              + " in column "
              + (index + 1)
              + " is missing; fill it in or remove the row");
    }
    return cell;
  }

  /** The last few comments read so far. */
  public List<String> lastComments() {
    return content.lastComments().stream().map(Line::text).toList();
  }

  /** Records a sentence about how the file was read. */
  public void note(String sentence) {
    remarks.add(sentence);
  }

  /** What was skipped or assumed so far, in sentences. */
  public List<String> notes() {
    Skipped titles = new Skipped("title line");
    layout.titles().forEach(row -> titles.add(row.line()));
    return Stream.of(titles.notes(), content.notes(), remarks).flatMap(List::stream).toList();
  }

  public BadInputException error(Row row, String complaint) {
    return error(row.line(), complaint);
  }

  public BadInputException error(long line, String complaint) {
    return content.error(line, complaint);
  }

  /** A complaint about the file as a whole. */
  public BadInputException error(String complaint) {
    return new BadInputException(file + ": " + complaint);
  }

  @Override
  public void close() {
    content.close();
  }

  Delimiter delimiter() {
    return delimiter;
  }

  private static List<Line> firstLines(ContentLines content) {
    List<Line> lines = new ArrayList<>();
    int chars = 0;
    while (lines.size() < SAMPLE_LINES && chars < Lines.MAX_LINE_CHARS) {
      Line line = content.next();
      if (line == null) {
        break;
      }
      lines.add(line);
      chars += line.text().length();
    }
    return lines;
  }

  private List<Row> split(List<Line> lines) {
    return lines.stream().map(this::split).toList();
  }

  private Row split(Line line) {
    return new Row(line.number(), delimiter.split(line.text()));
  }
}
