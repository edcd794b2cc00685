package io.simplexq.loadgen.input.service;

import io.simplexq.loadgen.input.filter.OperationCountColumn;
import io.simplexq.loadgen.input.filter.OperationCounts;
import io.simplexq.loadgen.input.filter.Operations;
import io.simplexq.loadgen.input.filter.RowFilter;
import io.simplexq.loadgen.input.table.TableHeader;
import io.simplexq.loadgen.input.table.TableReader;
import io.simplexq.loadgen.input.table.TableRow;
import io.simplexq.loadgen.input.table.TimeColumn;
import io.simplexq.model.text.BadInputException;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** One time a row: a plain list, or a column of a table. Rows of other operations are skipped. */
final class SampleColumn {
  private static final Pattern LATENCY =
      Pattern.compile(
          "(?i)latency|duration|elapsed|(?:service|response).?time|^c?lat(?:_|\\b)|^metric_value$");
  private static final Pattern STATISTIC =
      Pattern.compile("(?i)(?<![a-z])(?:avg|average|mean|median|max|p\\d\\d)");

  private SampleColumn() {}

  static void read(ServiceInput input, TimeHistogram histogram) {
    TableReader table = input.table();
    TableHeader header = table.header();
    RowFilter rows = input.rows();
    int index =
        input.column() != null ? header.resolve("--column", input.column()) : likelyColumn(table);
    requireSamples(table, index);
    if (header.isPresent()) {
      table.note("The times are those of " + header.label(index) + ".");
    }
    if (STATISTIC.matcher(header.name(index)).find()) {
      table.note("By its name that column sums up several reads a row, which hides their spread.");
    }
    int operation = operationColumn(table, rows);
    TimeColumn times = input.times(index, null);
    OperationCountColumn counts = new OperationCountColumn(table);
    OperationCounts skipped = new OperationCounts();
    for (TableRow row = rows.next(); row != null; row = rows.next()) {
      table.requireFit(row);
      String name = operation < 0 ? "" : row.cell(operation);
      if (name.isEmpty() || Operations.isRead(name)) {
        histogram.add(row.line(), times.seconds(row).doubleValue(), counts.read(row));
      } else {
        skipped.add(name);
      }
    }
    Optional<String> note = skipped.note("", BadInputException::quote);
    if (note.isPresent() && histogram.count() == 0) {
      throw table.error(
          header.label(operation)
              + " shows no reads; give a file that has some, or take other rows with --where "
              + (operation + 1)
              + "=VALUE. "
              + note.get());
    }
    note.ifPresent(table::note);
  }

  /** The column that tells the reads; -1 if there is none, or if --where chooses by it. */
  private static int operationColumn(TableReader table, RowFilter rows) {
    int found = Operations.findColumn(table);
    if (found >= 0) {
      return rows.constrains(found) ? -1 : found;
    }
    TableHeader header = table.header();
    for (String name :
        List.of(
            "op",
            "operation",
            "opcode",
            "op_type",
            "io_type",
            "rw",
            "direction",
            "is_write",
            "is_read")) {
      int index = header.has(name) ? header.find(name) : -1;
      if (index >= 0 && !rows.constrains(index) && holdsFlags(table, index)) {
        throw table.error(
            "it is not clear which of 0 and 1 in "
                + header.label(index)
                + " is a read; give --where "
                + (index + 1)
                + "=0 or "
                + (index + 1)
                + "=1");
      }
    }
    return -1;
  }

  private static boolean holdsFlags(TableReader table, int index) {
    return table.sample().stream()
        .map(row -> row.cell(index))
        .collect(Collectors.toSet())
        .equals(Set.of("0", "1"));
  }

  /** Refuses a table whose rising times are a histogram's bounds or a list of percentiles. */
  private static void requireSamples(TableReader table, int index) {
    TableHeader header = table.header();
    for (String name :
        List.of("percentile", "percentage", "quantile", "cdf", "frequency", "count")) {
      boolean decides = header.width() <= 3 && header.has(name) && header.find(name) != index;
      if (decides && table.sample().size() > 2 && rises(table, index)) {
        throw table.error(
            "by its "
                + header.label(header.find(name))
                + " this table sums up the times, and its rows are not single reads; export one"
                + " time a row, or, if it is a count of reads, name the column op_count");
      }
    }
  }

  private static boolean rises(TableReader table, int index) {
    List<Double> values =
        table.sample().stream()
            .map(row -> row.cell(index))
            .filter(cell -> cell.matches("\\d+(?:\\.\\d+)?"))
            .map(Double::valueOf)
            .toList();
    return values.size() == table.sample().size()
        && values.equals(values.stream().sorted().toList());
  }

  private static int likelyColumn(TableReader table) {
    TableHeader header = table.header();
    if (header.width() == 1
        || (!header.isPresent() && table.sample().stream().allMatch(row -> row.width() == 1))) {
      return 0;
    }
    int[] named =
        IntStream.range(0, header.width())
            .filter(i -> LATENCY.matcher(header.name(i)).find())
            .toArray();
    if (named.length == 1) {
      return named[0];
    }
    if (!header.isPresent() && header.width() == 2) {
      throw table.error(
          table.sample().get(0),
          "the rows have two cells; give --column 1 or 2, or, if they are numbers with decimal"
              + " commas, put a header such as latency_ms above them");
    }
    throw header.ask("--column", "times");
  }
}
