package io.simplexq.loadgen.input.service;

import io.simplexq.loadgen.input.filter.RowCondition;
import io.simplexq.loadgen.input.filter.RowFilter;
import io.simplexq.loadgen.input.table.LineFormat;
import io.simplexq.loadgen.input.table.TableReader;
import io.simplexq.loadgen.input.table.TimeColumn;
import io.simplexq.loadgen.input.table.TimeUnits;
import io.simplexq.loadgen.input.text.FileHead;
import io.simplexq.loadgen.input.text.LineReader;
import io.simplexq.model.text.BadInputException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ObjLongConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A file of service times while it is being read: what the user said about it, and the notes so
 * far. A format reads it either as a table or line by line.
 */
final class ServiceInput implements AutoCloseable {
  private static final long MAX_TABLE_BYTES = 4L << 30;

  /** A tool's report is held in memory, in whole or in part. */
  private static final long MAX_REPORT_BYTES = 64 << 20;

  private final Path file;
  private final ServiceOptions options;
  private final @Nullable BigDecimal unit;
  private final FileHead head;
  private final List<String> notes = new ArrayList<>();
  private @Nullable TableReader table;

  ServiceInput(Path file, ServiceOptions options) {
    this.file = file;
    this.options = options;
    this.unit = TimeUnits.ofOption("--unit", options.unit());
    this.head = FileHead.read(file, MAX_TABLE_BYTES);
  }

  Path file() {
    return file;
  }

  FileHead head() {
    return head;
  }

  @Nullable BigDecimal unit() {
    return unit;
  }

  @Nullable String column() {
    return options.column();
  }

  List<RowCondition> where() {
    return options.where();
  }

  /** The file as a table, opened at the first call. */
  TableReader table() {
    if (table == null) {
      String column = options.column();
      boolean mayBeList =
          (column == null || !column.strip().matches("[2-9]"))
              && where().stream().noneMatch(RowCondition::required);
      table = TableReader.open(file, MAX_TABLE_BYTES, mayBeList);
    }
    return table;
  }

  /** Makes {@link #table} read the file as a tool's log. */
  void openAs(LineFormat format) {
    table = TableReader.open(file, MAX_TABLE_BYTES, format);
  }

  /** The rows of the table that match {@code --where}. */
  RowFilter rows() {
    return new RowFilter(table(), where());
  }

  /** Passes on each line, without the spaces around it, and its number. */
  void forEachLine(ObjLongConsumer<String> action) {
    try (LineReader lines = LineReader.open(file, MAX_REPORT_BYTES)) {
      long number = 0;
      for (String line = lines.next(); line != null; line = lines.next()) {
        action.accept(LineReader.plainText(line), ++number);
      }
    }
  }

  /** A column of times, whose format may prescribe their unit. */
  TimeColumn times(int index, @Nullable BigDecimal unitOfFormat) {
    return new TimeColumn(table(), index, "--unit", unit, unitOfFormat);
  }

  /** The unit that a report states for something, or else that of {@code --unit}, in seconds. */
  double unitSeconds(String subject, @Nullable BigDecimal stated) {
    if (stated == null) {
      if (unit == null) {
        throw error(
            "the file states no unit of time for "
                + subject
                + "; give --unit with ns, us, ms or s");
      }
      return unit.doubleValue();
    }
    if (unit != null && unit.compareTo(stated) != 0) {
      throw error(
          "--unit "
              + TimeUnits.describe(unit)
              + " contradicts the file, which has "
              + subject
              + " in "
              + TimeUnits.describe(stated)
              + "; leave --unit out");
    }
    return stated.doubleValue();
  }

  /** For a format that has neither rows nor labels. */
  void refuseWhere() {
    if (where().stream().anyMatch(RowCondition::required)) {
      throw error(
          "the file has no rows for --where to choose among; leave it out, or use --column");
    }
  }

  void note(String sentence) {
    notes.add(sentence);
  }

  List<String> notes() {
    return table == null ? notes : Stream.concat(table.notes().stream(), notes.stream()).toList();
  }

  BadInputException error(String complaint) {
    return new BadInputException(file + ": " + complaint);
  }

  /** A line of 0 stands for the whole file. */
  BadInputException error(long line, String complaint) {
    return line == 0
        ? error(complaint)
        : new BadInputException(file + ":" + line + ": " + complaint);
  }

  @Override
  public void close() {
    if (table != null) {
      table.close();
    }
  }
}
