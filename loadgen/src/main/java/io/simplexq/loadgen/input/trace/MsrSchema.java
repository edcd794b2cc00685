package io.simplexq.loadgen.input.trace;

import io.simplexq.loadgen.input.table.TableReader;
import io.simplexq.loadgen.input.table.TableRow;
import java.math.BigDecimal;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The MSR Cambridge block traces. A key is an offset on a disk of a host. */
final class MsrSchema extends FixedSchema {
  MsrSchema(TableReader table, TraceOptions options) {
    super(
        table,
        options,
        new BigDecimal("1e-7"),
        "Timestamp,Hostname,DiskNumber,Read|Write,Offset,Size,ResponseTime with every digit of the"
            + " timestamp");
  }

  static boolean matches(TableRow row) {
    return row.width() == 7
        && (row.cell(3).equalsIgnoreCase("read") || row.cell(3).equalsIgnoreCase("write"))
        && startsWithDigit(row.cell(2))
        && startsWithDigit(row.cell(4))
        && row.cell(0).indexOf(':') < 0;
  }

  @Override
  public String key(TableRow row) {
    return row.cell(1).toLowerCase(Locale.ROOT) + ":" + row.cell(2) + ":" + row.cell(4);
  }

  @Override
  public @Nullable String reasonToSkip(TableRow row) {
    // A spreadsheet rounds these timestamps to 1.28166E+17.
    boolean rounded = row.cell(0).indexOf('+') > 0 && row.cell(0).length() < 18;
    require(row, matches(row) && !rounded);
    return row.cell(3).equalsIgnoreCase("read") ? null : "write";
  }

  private static boolean startsWithDigit(String cell) {
    return !cell.isEmpty() && Character.isDigit(cell.charAt(0));
  }
}
