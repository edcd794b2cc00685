package io.simplexq.loadgen.input.trace;

import static io.simplexq.model.text.BadInputException.quote;
import static java.util.stream.Collectors.joining;

import io.simplexq.loadgen.input.text.TableReader;
import io.simplexq.loadgen.input.text.TableRow;
import io.simplexq.model.text.BadInputException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** One pass over a trace's reads, in the order of the file. It checks the other rows too. */
final class TraceReader implements AutoCloseable {
  private static final long MAX_BYTES = 64L << 30;
  private static final int MAX_REASONS = 12;

  /** A read, at a time after the file's first row. */
  record TraceRead(long nanos, long line, String key) {}

  private final TableReader table;
  private final TraceFormat format;
  private final TraceSchema schema;
  private final Map<String, long[]> skipped = new TreeMap<>();
  private long skippedRows;

  TraceReader(Path file, TraceOptions options) {
    this.table = TableReader.open(file, MAX_BYTES, false);
    try {
      this.format = TraceFormat.of(table, options);
      this.schema = format.schema(table, options);
    } catch (BadInputException e) {
      table.close();
      throw e;
    }
  }

  @Nullable TraceRead next() {
    for (TableRow row = table.next(); row != null; row = table.next()) {
      String reason = schema.reasonToSkip(row);
      long nanos = schema.timestamps().nanos(row);
      if (reason == null) {
        return new TraceRead(nanos, row.line(), schema.key(row));
      }
      skippedRows++;
      if (skipped.size() < MAX_REASONS || skipped.containsKey(reason)) {
        skipped.computeIfAbsent(reason, unused -> new long[1])[0]++;
      }
    }
    return null;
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
    String kinds =
        skipped.entrySet().stream()
            .map(
                kind ->
                    kind.getValue()[0]
                        + " "
                        + (kind.getKey().equals(CsvSchema.LATER_POINT)
                            ? kind.getKey()
                            : quote(kind.getKey())))
            .collect(joining(", ", "", skipped.size() == MAX_REASONS ? ", ..." : ""));
    String rows = skippedRows == 1 ? " row that is not a read" : " rows that are not reads";
    return skippedRows == 0
        ? Optional.empty()
        : Optional.of("Skipped " + skippedRows + rows + " to replay: " + kinds + ".");
  }

  @Override
  public void close() {
    table.close();
  }
}
