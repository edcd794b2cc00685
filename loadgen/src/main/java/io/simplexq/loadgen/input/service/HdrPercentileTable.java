package io.simplexq.loadgen.input.service;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.simplexq.loadgen.input.filter.RowFilter;
import io.simplexq.loadgen.input.table.NumberColumn;
import io.simplexq.loadgen.input.table.TableHeader;
import io.simplexq.loadgen.input.table.TableReader;
import io.simplexq.loadgen.input.table.TableRow;
import io.simplexq.loadgen.input.table.TimeColumn;
import java.math.BigDecimal;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** HdrHistogram's {@code .hgrm}: values with cumulative counts, and the mean in a footer. */
final class HdrPercentileTable {
  static final String NOTE =
      "The file lists only percentiles, so the times between its rows are approximate.";
  static final String CUT_SHORT =
      "the table ends before percentile 1, so the slowest times are missing; give the whole file";
  private static final Pattern MEAN =
      Pattern.compile("(?i)\\[Mean\\s*=\\s*(\\d{1,20}(?:[.,]\\d{1,20})?)");

  private HdrPercentileTable() {}

  static boolean matches(ServiceInput input) {
    TableHeader header = input.table().header();
    return header.find("percentile") >= 0 && header.find("totalcount") >= 0;
  }

  static void read(ServiceInput input, TimeHistogram histogram) {
    TableReader table = input.table();
    int index = table.header().resolve("--column", requireNonNullElse(input.column(), "Value"));
    TimeColumn values = input.times(index, null);
    NumberColumn totals = new NumberColumn(table, table.header().find("totalcount"));
    NumberColumn percentiles = new NumberColumn(table, table.header().find("percentile"));
    Buckets buckets = new Buckets(input);
    RowFilter rows = input.rows();
    TableRow last = null;
    for (TableRow row = rows.next(); row != null; row = rows.next()) {
      table.requireFit(row);
      double seconds = values.seconds(row).doubleValue();
      double total = totals.read(row).doubleValue();
      if (total != Math.rint(total)) {
        throw table.error(row, "the count " + total + " is not a whole number; check the row");
      }
      if (last == null) {
        buckets.add(row.line(), seconds, seconds, total);
      } else {
        buckets.addCumulative(row.line(), seconds, total);
      }
      last = row;
    }
    double reached = percentiles.read(requireNonNull(last)).doubleValue();
    if (reached != 1 && reached != 100) {
      throw table.error(last, CUT_SHORT);
    }
    BigDecimal unit = values.unit();
    String footer = String.join("\n", table.lastComments());
    buckets.addAsPoints(histogram, unit == null ? null : meanSeconds(footer, unit.doubleValue()));
    input.note(NOTE);
  }

  /** The mean in a footer; null if there is none. */
  static @Nullable Double meanSeconds(String footer, double unitSeconds) {
    Matcher mean = MEAN.matcher(footer);
    return mean.find() ? Double.parseDouble(mean.group(1).replace(',', '.')) * unitSeconds : null;
  }
}
