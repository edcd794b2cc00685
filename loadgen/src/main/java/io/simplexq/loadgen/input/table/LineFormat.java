package io.simplexq.loadgen.input.table;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A tool's log, whose lines no delimiter splits, presented as a table with named columns. */
public interface LineFormat {
  List<String> columns();

  /** A cell for each column; null if the line is no record, or is cut short. */
  @Nullable List<String> cells(String line);

  /** A {@code --where} that holds unless the user gives one for the same column. */
  default List<String> defaultWhere() {
    return List.of();
  }
}
