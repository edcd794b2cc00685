package io.simplexq.loadgen.input.trace;

import static io.simplexq.model.text.BadInputException.quote;

import io.simplexq.loadgen.input.table.TableReader;
import io.simplexq.loadgen.input.table.TableRow;
import java.math.BigDecimal;

/** A published format, which has the time first and prescribes its unit. */
abstract class FixedSchema implements TraceSchema {
  private final TableReader table;
  private final String layout;
  private final TimestampColumn timestamps;

  FixedSchema(TableReader table, TraceOptions options, BigDecimal unit, String layout) {
    this.table = table;
    this.layout = layout;
    this.timestamps = new TimestampColumn(table, 0, TimestampColumn.givenUnit(options), unit);
    if (table.header().isPresent()) {
      table.note("Skipped the header that starts with " + quote(table.header().name(0)) + ".");
    }
  }

  @Override
  public final TimestampColumn timestamps() {
    return timestamps;
  }

  final void require(TableRow row, boolean fits) {
    if (!fits) {
      throw table.error(
          row,
          quote(String.join(" ", row.cells()))
              + " is not of the form "
              + layout
              + "; correct the row, or check --trace-format");
    }
  }
}
