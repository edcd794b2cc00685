package io.simplexq.loadgen.input.trace;

import static java.util.stream.Collectors.joining;

import io.simplexq.loadgen.input.filter.Operations;
import io.simplexq.loadgen.input.table.TableHeader;
import io.simplexq.loadgen.input.table.TableReader;
import io.simplexq.loadgen.input.table.TableRow;
import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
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
    "t",
    "op_time"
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

  private final TableReader table;
  private final TimestampColumn timestamps;
  private final List<Integer> keys;
  private final int operation;

  /** In the product's own log, the column that tells one run from the next; otherwise -1. */
  private final int point;

  CsvSchema(TableReader table, TraceOptions options) {
    TableHeader header = table.header();
    int time = column(header, "--time-column", options.timeColumn(), TIMES);
    this.table = table;
    this.keys = keyColumns(header, options.keyColumn());
    if (time < 0 || keys.contains(-1)) {
      throw time < 0 ? header.ask("--time-column", "time") : header.ask("--key-column", "key");
    }
    if (keys.contains(time)) {
      throw table.error(
          header.label(time)
              + " cannot be both the time and the key; check --time-column and --key-column");
    }
    int named = operationColumn(options.opColumn());
    boolean chosenByWhere =
        options.where().stream()
            .anyMatch(condition -> header.resolve("--where", condition.column()) == named);
    this.operation = chosenByWhere ? -1 : named;
    this.point = has(header, "arrival_s", "symbol", "scheduler") ? header.find("point") : -1;
    table.note(
        "Times are from "
            + header.label(time)
            + " and keys from "
            + keys.stream().map(header::label).collect(joining(" with "))
            + (operation >= 0
                ? "; " + header.label(operation) + " tells the reads."
                : options.where().isEmpty()
                    ? "; with no --op-column, every row is a read."
                    : "; every row that --where keeps is a read."));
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
    String key = table.require(row, keys.get(0), "key");
    for (int i = 1; i < keys.size(); i++) {
      key += ":" + table.require(row, keys.get(i), "key");
    }
    return key;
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
    return Operations.isRead(name) ? null : name;
  }

  private int operationColumn(@Nullable String given) {
    if ("none".equalsIgnoreCase(given)) {
      return -1;
    }
    int named =
        column(
            table.header(), "--op-column", given, Operations.COLUMN_NAMES.toArray(String[]::new));
    int found = named >= 0 ? named : Operations.findColumn(table);
    return named < 0 && keys.contains(found) ? -1 : found;
  }

  /** A name that holds a comma is one column. */
  private static List<Integer> keyColumns(TableHeader header, @Nullable String given) {
    return given == null || header.has(given)
        ? List.of(column(header, "--key-column", given, KEYS))
        : Stream.of(given.split(",", -1))
            .map(each -> header.resolve("--key-column", each))
            .toList();
  }

  private static int column(
      TableHeader header, String option, @Nullable String given, String[] usual) {
    return given != null ? header.resolve(option, given) : header.find(usual);
  }

  private static boolean has(TableHeader header, String... names) {
    return Stream.of(names).allMatch(name -> header.find(name) >= 0);
  }
}
