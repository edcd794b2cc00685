package io.simplexq.loadgen.input.service;

import io.simplexq.loadgen.input.text.TableHeader;
import io.simplexq.loadgen.input.text.TableReader;
import io.simplexq.loadgen.input.text.TableRow;
import io.simplexq.loadgen.input.text.TimeColumn;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** One time a row: a plain list, or a column of a CSV file. */
final class SampleColumn {
  private static final Pattern LATENCY =
      Pattern.compile("(?i)latency|duration|elapsed|(?:service|response).?time|^c?lat(?:_|\\b)");

  private SampleColumn() {}

  static void read(ServiceInput input, TimeHistogram histogram) {
    TableReader table = input.table();
    TableHeader header = table.header();
    int index =
        input.column() != null ? header.resolve("--column", input.column()) : likelyColumn(table);
    if (header.isPresent()) {
      table.note("The times are those of " + header.label(index) + ".");
    }
    TimeColumn times = input.times(index, null);
    for (TableRow row = table.next(); row != null; row = table.next()) {
      table.requireFit(row);
      histogram.add(row, times.seconds(row).doubleValue(), 1);
    }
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
