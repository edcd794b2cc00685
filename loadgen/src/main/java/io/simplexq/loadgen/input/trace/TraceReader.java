package io.simplexq.loadgen.input.trace;

import static io.simplexq.model.text.BadInputException.quote;

import io.simplexq.loadgen.input.filter.OperationCountColumn;
import io.simplexq.loadgen.input.filter.OperationCounts;
import io.simplexq.loadgen.input.filter.RowFilter;
import io.simplexq.loadgen.input.table.TableReader;
import io.simplexq.loadgen.input.table.TableRow;
import io.simplexq.model.text.BadInputException;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One pass over a trace's reads, in the order of the file. It checks the other rows too. */
final class TraceReader implements AutoCloseable {
  /** A read, at a time after the file's first row. */
  record TraceRead(long nanos, long line, String key) {}

  private final TableReader table;
  private final TraceFormat format;
  private final RowFilter rows;
  private final TraceSchema schema;
  private final OperationCountColumn counts;
  private final OperationCounts skipped = new OperationCounts();
  private @Nullable TraceRead latest;
  private int repeatsLeft;

  TraceReader(Path file, TraceOptions options) {
    TraceFormat.OpenTrace trace = TraceFormat.open(file, options);
    this.table = trace.table();
    this.format = trace.format();
    try {
      this.rows = new RowFilter(table, options.where());
      this.schema = format.schema(table, options);
      this.counts = new OperationCountColumn(table);
    } catch (BadInputException e) {
      table.close();
      throw e;
    }
  }

  @Nullable TraceRead next() {
    while (repeatsLeft == 0) {
      TableRow row = rows.next();
      if (row == null) {
        return null;
      }
      String reason = schema.reasonToSkip(row);
      long nanos = schema.timestamps().nanos(row);
      if (reason == null) {
        latest = new TraceRead(nanos, row.line(), schema.key(row));
        repeatsLeft = counts.read(row);
      } else {
        skipped.add(reason);
      }
    }
    repeatsLeft--;
    return latest;
  }

  TableReader table() {
    return table;
  }

  TraceFormat format() {
    return format;
  }

  long lastDigitNanos() {
    return schema.timestamps().lastDigitNanos();
  }

  /** A sentence on the rows passed over so far, if there are any. */
  Optional<String> skipped() {
    return skipped.note(
        " to replay", kind -> kind.equals(CsvSchema.LATER_POINT) ? kind : quote(kind));
  }

  @Override
  public void close() {
    table.close();
  }
}
