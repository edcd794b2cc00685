package io.simplexq.loadgen.input.trace;

import io.simplexq.loadgen.input.table.TableReader;
import io.simplexq.loadgen.input.table.TableRow;
import java.math.BigDecimal;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Twitter's cache traces. Keys are not quoted and may hold commas, so cells count from the end. */
final class TwitterSchema extends FixedSchema {
  private static final Set<String> OPERATIONS =
      Set.of(
          "get", "gets", "set", "add", "replace", "cas", "append", "prepend", "delete", "incr",
          "decr");

  TwitterSchema(TableReader table, TraceOptions options) {
    super(
        table,
        options,
        BigDecimal.ONE,
        "timestamp,key,key_size,value_size,client_id,operation,TTL");
  }

  static boolean matches(TableRow row) {
    return row.width() >= 7 && OPERATIONS.contains(operation(row)) && row.cell(0).indexOf(':') < 0;
  }

  @Override
  public String key(TableRow row) {
    return row.width() == 7
        ? row.cell(1)
        : String.join(",", row.cells().subList(1, row.width() - 5));
  }

  @Override
  public @Nullable String reasonToSkip(TableRow row) {
    require(row, matches(row) && !key(row).isEmpty());
    String operation = operation(row);
    return operation.startsWith("get") ? null : operation;
  }

  private static String operation(TableRow row) {
    return row.cell(row.width() - 2).toLowerCase(Locale.ROOT);
  }
}
