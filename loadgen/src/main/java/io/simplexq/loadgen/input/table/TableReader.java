package io.simplexq.loadgen.input.table;

import static io.simplexq.model.text.BadInputException.quote;

import io.simplexq.loadgen.input.table.DataLineReader.DataLine;
import io.simplexq.loadgen.input.text.LineReader;
import io.simplexq.loadgen.input.text.SkipCounter;
import io.simplexq.model.text.BadInputException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Streams the rows of a text file. Its first lines tell the delimiter, the titles and the header.
 */
public final class TableReader implements AutoCloseable {
  private static final int SAMPLE_LINES = 1000;
  private static final int SAMPLE_LOG_ROWS = 50;
  private static final int MAX_COLUMNS = 4096;
  private static final Pattern SUMMARY =
      Pattern.compile("(?i)(?:(?:grand )?totals?|sum|average|mean):?");

  private final Path file;
  private final DataLineReader content;
  private final Delimiter delimiter;
  private final TableLayout layout;
  private final List<TableRow> sample;
  private final Iterator<TableRow> unreadSample;
  private final @Nullable LineFormat log;
  private final SkipCounter otherLines = new SkipCounter("other line");
  private final List<String> remarks = new ArrayList<>();
  private @Nullable TableRow latest;

  private TableReader(Path file, DataLineReader content, boolean mayBeList) {
    this.file = file;
    this.content = content;
    this.log = null;
    List<DataLine> lines = firstLines(content);
    List<DataLine> body = DialectSniffer.body(lines);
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
    this.delimiter = declared != null ? declared : DialectSniffer.delimiter(lines, body, mayBeList);
    List<TableRow> rows = split(lines);
    for (TableRow row : rows) {
      if (row.width() > MAX_COLUMNS) {
        throw error(
            row,
            "the row has more cells than the limit of "
                + MAX_COLUMNS
                + "; put each record on its own line");
      }
    }
    this.layout = TableLayout.of(rows, split(body), split(content.lastComments()), delimiter);
    this.sample = rows.subList(layout.firstData(), rows.size());
    this.unreadSample = sample.iterator();
  }

  private TableReader(Path file, DataLineReader content, LineFormat log) {
    this.file = file;
    this.content = content;
    this.log = log;
    this.delimiter = Delimiter.NONE;
    this.sample =
        Stream.generate(this::readRow).takeWhile(Objects::nonNull).limit(SAMPLE_LOG_ROWS).toList();
    if (sample.isEmpty()) {
      throw error(
          "no line is a whole record of the format; check the file, and any option that names a"
              + " format");
    }
    TableRow names = new TableRow(sample.get(0).line(), log.columns());
    this.layout = new TableLayout(names, List.of(), 0, names.width());
    this.unreadSample = sample.iterator();
  }

  /**
   * Opens a table.
   *
   * @param mayBeList whether one column would do, so that {@code 1,5} may be one cell
   */
  public static TableReader open(Path file, long maxBytes, boolean mayBeList) {
    DataLineReader content = new DataLineReader(file, maxBytes, false);
    return closingOnError(content, () -> new TableReader(file, content, mayBeList));
  }

  /** Opens a tool's log as a table. Lines that are no records are skipped, with a note. */
  public static TableReader open(Path file, long maxBytes, LineFormat log) {
    DataLineReader content = new DataLineReader(file, maxBytes, true);
    return closingOnError(content, () -> new TableReader(file, content, log));
  }

  private static TableReader closingOnError(DataLineReader content, Supplier<TableReader> opener) {
    try {
      return opener.get();
    } catch (BadInputException e) {
      content.close();
      throw e;
    }
  }

  /** The next row of data, or null after the last. */
  public @Nullable TableRow next() {
    if (unreadSample.hasNext()) {
      latest = unreadSample.next();
      return latest;
    }
    TableRow row = readRow();
    if (row != null) {
      latest = row;
      return latest;
    }
    if (latest != null && SUMMARY.matcher(latest.cell(0)).matches()) {
      throw error(
          latest, "the last row, " + quote(latest.cell(0)) + ", sums up the others; remove it");
    }
    return null;
  }

  /** The first rows of data, at least one. Looking at them does not consume them. */
  public List<TableRow> sample() {
    return sample;
  }

  /** Whether at least half of the first rows pass a test, so that a few may be broken. */
  public boolean mostly(Predicate<TableRow> test) {
    return DialectSniffer.mostly(sample.subList(0, Math.min(50, sample.size())), test);
  }

  /** Whether a column holds mostly numbers or times, and not names. */
  public boolean holdsValues(int index) {
    return mostly(row -> DialectSniffer.isValue(row.cell(index)));
  }

  /** See {@link LineFormat#defaultWhere}. */
  public List<String> defaultWhere() {
    return log == null ? List.of() : log.defaultWhere();
  }

  public TableHeader header() {
    return new TableHeader(this, layout.header(), layout.width());
  }

  /**
   * Refuses a row with more cells than the table, since its values may lie in the wrong columns.
   */
  public void requireFit(TableRow row) {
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
  public String require(TableRow row, int index, String role) {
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
    return content.lastComments().stream().map(DataLine::text).toList();
  }

  /** Records a sentence about how the file was read. */
  public void note(String sentence) {
    remarks.add(sentence);
  }

  /** What was skipped or assumed so far, in sentences. */
  public List<String> notes() {
    SkipCounter titles = new SkipCounter("title line");
    layout.titles().forEach(row -> titles.add(row.line()));
    return Stream.of(titles.notes(), content.notes(), otherLines.notes(), remarks)
        .flatMap(List::stream)
        .toList();
  }

  public BadInputException error(TableRow row, String complaint) {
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

  private @Nullable TableRow readRow() {
    for (DataLine line = content.next(); line != null; line = content.next()) {
      if (log == null) {
        return split(line);
      }
      List<String> cells;
      try {
        cells = log.cells(LineReader.plainText(line.text()));
      } catch (BadInputException e) {
        throw error(line.number(), String.valueOf(e.getMessage()));
      }
      if (cells != null) {
        return new TableRow(line.number(), cells);
      }
      otherLines.add(line.number());
    }
    return null;
  }

  private static List<DataLine> firstLines(DataLineReader content) {
    List<DataLine> lines = new ArrayList<>();
    int chars = 0;
    while (lines.size() < SAMPLE_LINES && chars < LineReader.MAX_LINE_CHARS) {
      DataLine line = content.next();
      if (line == null) {
        break;
      }
      lines.add(line);
      chars += line.text().length();
    }
    return lines;
  }

  private List<TableRow> split(List<DataLine> lines) {
    return lines.stream().map(this::split).toList();
  }

  private TableRow split(DataLine line) {
    return new TableRow(line.number(), delimiter.split(line.text()));
  }
}
