package io.simplexq.loadgen.report.format;

import io.simplexq.model.text.Numbers;
import java.util.List;
import org.apache.commons.csv.CSVFormat;
import org.jspecify.annotations.Nullable;

/** Writes rows of CSV. */
public final class Csv {
  private static final CSVFormat FORMAT = CSVFormat.DEFAULT;

  private Csv() {}

  /** Text that a spreadsheet would run as a formula is marked as text. A null cell is empty. */
  public static String row(List<? extends @Nullable Object> cells) {
    return FORMAT.format(cells.stream().map(Csv::cell).toArray()) + "\n";
  }

  private static String cell(@Nullable Object value) {
    if (value instanceof Double number) {
      return Numbers.format(number, 9);
    }
    if (value instanceof String text && text.matches("(?s)[-=+@\\t\\r].*")) {
      return "'" + text;
    }
    return value == null ? "" : value.toString();
  }
}
