package io.simplexq.loadgen.input.trace;

import static io.simplexq.model.text.BadInputException.quote;
import static java.util.stream.Collectors.joining;

import io.simplexq.loadgen.input.text.TableReader;
import io.simplexq.model.text.BadInputException;
import java.util.Locale;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Every format of trace, in the order in which they are tried. */
enum TraceFormat {
  MSR(table -> mayName(table, "DiskNumber") && table.mostly(MsrSchema::matches), MsrSchema::new),
  TWITTER(
      table -> mayName(table, "TTL") && table.mostly(TwitterSchema::matches), TwitterSchema::new),
  IBM(table -> table.mostly(IbmSchema::matches), IbmSchema::new),
  CSV(table -> true, CsvSchema::new);

  // The functions hold no state.
  @SuppressWarnings("ImmutableEnumChecker")
  private final Predicate<TableReader> matches;

  @SuppressWarnings("ImmutableEnumChecker")
  private final BiFunction<TableReader, TraceOptions, TraceSchema> schema;

  TraceFormat(
      Predicate<TableReader> matches, BiFunction<TableReader, TraceOptions, TraceSchema> schema) {
    this.matches = matches;
    this.schema = schema;
  }

  static TraceFormat of(TableReader table, TraceOptions options) {
    String name = options.format();
    if (name == null) {
      return options.namesColumns()
          ? CSV
          : Stream.of(values())
              .filter(format -> format.matches.test(table))
              .findFirst()
              .orElseThrow();
    }
    for (TraceFormat format : values()) {
      if (format.label().equalsIgnoreCase(name.strip())) {
        if (format != CSV && options.namesColumns()) {
          throw table.error(
              "--trace-format "
                  + format.label()
                  + " has fixed columns; leave out --time-column, --key-column and --op-column, or"
                  + " use csv");
        }
        return format;
      }
    }
    throw new BadInputException(
        "--trace-format: "
            + quote(name)
            + " is not a format; use one of "
            + Stream.of(values()).map(TraceFormat::label).collect(joining(", ")));
  }

  /** Whether the table has no header, or one with a column that is peculiar to the format. */
  private static boolean mayName(TableReader table, String column) {
    return !table.header().isPresent() || table.header().find(column) >= 0;
  }

  TraceSchema schema(TableReader table, TraceOptions options) {
    return schema.apply(table, options);
  }

  String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
