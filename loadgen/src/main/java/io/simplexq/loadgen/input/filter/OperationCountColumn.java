package io.simplexq.loadgen.input.filter;

import static io.simplexq.model.text.BadInputException.quote;

import io.simplexq.loadgen.input.table.NumberColumn;
import io.simplexq.loadgen.input.table.TableReader;
import io.simplexq.loadgen.input.table.TableRow;
import org.jspecify.annotations.Nullable;

/** The column {@code op_count} of Meta's cache traces: how many operations a row stands for. */
public final class OperationCountColumn {
  private static final int MAX_COUNT = 1_000_000;

  private final TableReader table;
  private final int index;
  private final @Nullable NumberColumn counts;

  public OperationCountColumn(TableReader table) {
    this.table = table;
    this.index = table.header().find("op_count");
    this.counts = index < 0 ? null : new NumberColumn(table, index);
    if (index >= 0) {
      table.note("Each row stands for as many reads as " + table.header().label(index) + " says.");
    }
  }

  /** 1 if the table has no such column. */
  public int read(TableRow row) {
    double count = counts == null ? 1 : counts.read(row).doubleValue();
    if (count < 0 || count > MAX_COUNT || count != Math.rint(count)) {
      throw table.error(
          row,
          "the op_count "
              + quote(row.cell(index))
              + " is not a whole number from 0 to "
              + MAX_COUNT
              + "; correct it or remove the row");
    }
    return (int) count;
  }
}
