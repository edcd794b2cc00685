package io.simplexq.loadgen.input.trace;

import io.simplexq.loadgen.input.text.TableHeader;
import io.simplexq.loadgen.input.text.TableReader;
import io.simplexq.loadgen.input.text.TableRow;
import java.math.BigDecimal;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Any table with a time, a key and maybe an operation, the product's own log among them. */
final class CsvSchema implements TraceSchema {
  static final String LATER_POINT = "of later points, as only the first point of a log is replayed";

  private static final String[] TIMES = {
    "arrival",
    "arrival_time",
    "timestamp",
    "time",
    "ts",
    "datetime",
    "start_time",
    "start",
    "date",
    "t"
  };
  private static final String[] KEYS = {
    "key",
    "symbol",
    "object",
    "object_id",
    "obj_id",
    "lbn",
    "lba",
    "block",
    "offset",
    "sector",
    "url",
    "uri",
    "path",
    "file",
    "id"
  };
  private static final String[] OPERATIONS = {
    "op",
    "operation",
    "opcode",
    "op_type",
    "io_type",
    "rw",
    "method",
    "command",
    "cmd",
    "type",
    "action"
  };

  /** The numbers are SCSI's READ(6), (10), (12) and (16), in hex. */
  private static final Set<String> READS =
      Set.of(
          "r",
          "read",
          "get",
          "gets",
          "rest.get.object",
          "getobject",
          "08",
          "28",
          "a8",
          "88",
          "0x08",
          "0x28",
          "0xa8",
          "0x88");

  private final TableReader table;
  private final TimestampColumn timestamps;
  private final int key;
  private final int operation;

  /** In the product's own log, the column that tells one run from the next; otherwise -1. */
  private final int point;

  CsvSchema(TableReader table, TraceOptions options) {
    TableHeader header = table.header();
    int time = column(header, "--time-column", options.timeColumn(), TIMES);
    this.table = table;
    this.key = column(header, "--key-column", options.keyColumn(), KEYS);
    this.operation =
        "none".equalsIgnoreCase(options.opColumn())
            ? -1
            : column(header, "--op-column", options.opColumn(), OPERATIONS);
    if (time < 0 || key < 0) {
      throw time < 0 ? header.ask("--time-column", "time") : header.ask("--key-column", "key");
    }
    if (time == key) {
      throw table.error(
          header.label(key)
              + " cannot be both the time and the key; check --time-column and --key-column");
    }
    this.point = has(header, "arrival_s", "symbol", "scheduler") ? header.find("point") : -1;
    table.note(
        "Times are from "
            + header.label(time)
            + " and keys from "
            + header.label(key)
            + (operation < 0
                ? "; with no --op-column, every row is a read."
                : "; " + header.label(operation) + " tells the reads."));
    BigDecimal unit = TimestampColumn.givenUnit(options);
    if (unit == null
        && has(header, "version", "time", "op", "size", "lbn")
        && header.name(time).equalsIgnoreCase("time")) {
      unit = BigDecimal.ONE;
      table.note(
          "The columns are those of a CloudPhysics trace, so the times were read as seconds;"
              + " --trace-unit overrides this.");
    }
    this.timestamps = new TimestampColumn(table, time, unit, null);
  }

  @Override
  public TimestampColumn timestamps() {
    return timestamps;
  }

  @Override
  public String key(TableRow row) {
    return table.require(row, key, "key");
  }

  @Override
  public @Nullable String reasonToSkip(TableRow row) {
    table.requireFit(row);
    if (point >= 0
        && !table.require(row, point, "point").equals(table.sample().get(0).cell(point))) {
      return LATER_POINT;
    }
    if (operation < 0) {
      return null;
    }
    String name = table.require(row, operation, "operation").toLowerCase(Locale.ROOT);
    return READS.contains(name) ? null : name;
  }

  private static int column(
      TableHeader header, String option, @Nullable String given, String[] usual) {
    return given != null ? header.resolve(option, given) : header.find(usual);
  }

  private static boolean has(TableHeader header, String... names) {
    return Stream.of(names).allMatch(name -> header.find(name) >= 0);
  }
}
