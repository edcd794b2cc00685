package io.simplexq.loadgen.input.trace;

import io.simplexq.loadgen.input.table.TableReader;
import io.simplexq.loadgen.input.table.TableRow;
import io.simplexq.loadgen.input.table.TimeUnits;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** IBM's object store traces. A read of a range counts as a read of its object. */
final class IbmSchema extends FixedSchema {
  IbmSchema(TableReader table, TraceOptions options) {
    super(table, options, TimeUnits.named("ms"), "ms REST.GET.OBJECT key [size [start end]]");
  }

  static boolean matches(TableRow row) {
    return row.cell(1).regionMatches(true, 0, "REST.", 0, 5)
        && !row.cell(2).isEmpty()
        && row.width() <= 6;
  }

  @Override
  public String key(TableRow row) {
    return row.cell(2);
  }

  @Override
  public @Nullable String reasonToSkip(TableRow row) {
    require(row, matches(row));
    return row.cell(1).equalsIgnoreCase("REST.GET.OBJECT")
        ? null
        : row.cell(1).toUpperCase(Locale.ROOT);
  }
}
