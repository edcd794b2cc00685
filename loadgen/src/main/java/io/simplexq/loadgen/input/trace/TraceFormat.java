package io.simplexq.loadgen.input.trace;

import static io.simplexq.model.text.BadInputException.quote;
import static java.util.stream.Collectors.joining;

import io.simplexq.loadgen.input.table.LineFormat;
import io.simplexq.loadgen.input.table.TableReader;
import io.simplexq.loadgen.input.text.FileHead;
import io.simplexq.model.text.BadInputException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Every format of trace, in the order in which they are tried. A log is known by its first lines,
 * and turned into a table with named columns. The other formats are tables already.
 */
// The functions hold no state.
@SuppressWarnings("ImmutableEnumChecker")
enum TraceFormat {
  BLKPARSE(BlkparseLog::matches, BlkparseLog::new),
  IOLOG(FioIoLog::matches, FioIoLog::new),
  S3(S3AccessLog::matches, S3AccessLog::new),
  ACCESS(HttpAccessLog::matches, HttpAccessLog::new),
  MSR(table -> mayName(table, "DiskNumber") && table.mostly(MsrSchema::matches), MsrSchema::new),
  TWITTER(
      table -> mayName(table, "TTL") && table.mostly(TwitterSchema::matches), TwitterSchema::new),
  IBM(table -> table.mostly(IbmSchema::matches), IbmSchema::new),
  CSV(table -> true, CsvSchema::new);

  private static final long MAX_BYTES = 64L << 30;

  /** A trace that is open, and its format. */
  record OpenTrace(TraceFormat format, TableReader table) {}

  private final Predicate<FileHead> matchesHead;
  private final @Nullable Supplier<LineFormat> log;
  private final Predicate<TableReader> matchesTable;
  private final BiFunction<TableReader, TraceOptions, TraceSchema> schema;

  TraceFormat(Predicate<FileHead> matches, Supplier<LineFormat> log) {
    this.matchesHead = matches;
    this.log = log;
    this.matchesTable = table -> false;
    this.schema = CsvSchema::new;
  }

  TraceFormat(
      Predicate<TableReader> matches, BiFunction<TableReader, TraceOptions, TraceSchema> schema) {
    this.matchesHead = head -> false;
    this.log = null;
    this.matchesTable = matches;
    this.schema = schema;
  }

  static OpenTrace open(Path file, TraceOptions options) {
    TraceFormat format = options.format() == null ? null : named(options.format());
    // A column's number counts the cells as they stand in the file, so it asks for a plain table.
    if (format == null && !options.numbersColumns()) {
      FileHead head = FileHead.read(file, MAX_BYTES);
      format = first(each -> each.matchesHead.test(head)).orElse(null);
    }
    if (format != null && format.log != null) {
      return new OpenTrace(format, TableReader.open(file, MAX_BYTES, format.log.get()));
    }
    if (format != null && format != CSV && options.namesColumns()) {
      throw new BadInputException(
          file
              + ": --trace-format "
              + format.label()
              + " has fixed columns; leave out --time-column, --key-column and --op-column, or use"
              + " csv");
    }
    TableReader table = TableReader.open(file, MAX_BYTES, false);
    if (format == null) {
      format =
          options.namesColumns() ? CSV : first(each -> each.matchesTable.test(table)).orElseThrow();
    }
    return new OpenTrace(format, table);
  }

  private static TraceFormat named(String name) {
    return first(format -> format.label().equalsIgnoreCase(name.strip()))
        .orElseThrow(
            () ->
                new BadInputException(
                    "--trace-format: "
                        + quote(name)
                        + " is not a format; use one of "
                        + Stream.of(values()).map(TraceFormat::label).collect(joining(", "))));
  }

  private static Optional<TraceFormat> first(Predicate<TraceFormat> test) {
    return Stream.of(values()).filter(test).findFirst();
  }

  /** Whether the table has no header, or one with a column that is peculiar to the format. */
  private static boolean mayName(TableReader table, String column) {
    return !table.header().isPresent() || table.header().has(column);
  }

  TraceSchema schema(TableReader table, TraceOptions options) {
    return schema.apply(table, options);
  }

  String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
