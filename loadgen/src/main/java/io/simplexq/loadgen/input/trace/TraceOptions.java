package io.simplexq.loadgen.input.trace;

import io.simplexq.loadgen.input.filter.RowCondition;
import io.simplexq.loadgen.input.table.TableHeader;
import io.simplexq.loadgen.input.table.TableReader;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the user said about a trace. Whatever is null is found from the file.
 *
 * @param format the label of a {@link TraceFormat}
 * @param timeColumn a name, or a number from 1, as are the other columns
 * @param keyColumn may list several columns, with commas
 * @param opColumn may also be {@code none}, to take every row as a read
 * @param unit the unit of the timestamps, such as {@code ms} or {@code 100ns}
 * @param where what a row must hold to count
 */
public record TraceOptions(
    @Nullable String format,
    @Nullable String timeColumn,
    @Nullable String keyColumn,
    @Nullable String opColumn,
    @Nullable String unit,
    List<RowCondition> where) {
  /** With no {@code --where}. */
  public TraceOptions(
      @Nullable String format,
      @Nullable String timeColumn,
      @Nullable String keyColumn,
      @Nullable String opColumn,
      @Nullable String unit) {
    this(format, timeColumn, keyColumn, opColumn, unit, List.of());
  }

  public TraceOptions withWhere(List<RowCondition> conditions) {
    return new TraceOptions(format, timeColumn, keyColumn, opColumn, unit, conditions);
  }

  /** The names of a trace's columns, when it is read with these options. */
  public TableHeader headerOf(Path file) {
    try (TableReader table = TraceFormat.open(file, this).table()) {
      return table.header();
    }
  }

  boolean namesColumns() {
    return timeColumn != null || keyColumn != null || opColumn != null;
  }

  boolean numbersColumns() {
    return Stream.of(timeColumn, keyColumn, opColumn)
        .anyMatch(column -> column != null && column.matches("[\\d,\\s]+"));
  }
}
