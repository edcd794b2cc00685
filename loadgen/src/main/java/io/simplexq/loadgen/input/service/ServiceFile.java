package io.simplexq.loadgen.input.service;

import io.simplexq.loadgen.input.text.TableReader;
import io.simplexq.loadgen.input.text.TimeUnits;
import io.simplexq.model.distribution.Empirical;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Reads measured service times from a file in any known format. */
public final class ServiceFile {
  private static final long MAX_BYTES = 4L << 30;

  private ServiceFile() {}

  /**
   * Reads a file in one pass.
   *
   * @param unit the value of {@code --unit}
   * @param column the value of {@code --column}: a name, or a number from 1
   */
  public static MeasuredTimes read(Path file, @Nullable String unit, @Nullable String column) {
    BigDecimal givenUnit = TimeUnits.ofOption("--unit", unit);
    boolean mayBeList = column == null || !column.strip().matches("[2-9]");
    try (TableReader table = TableReader.open(file, MAX_BYTES, mayBeList)) {
      ServiceInput input = new ServiceInput(file, table, givenUnit, column);
      ServiceFormat format = ServiceFormat.detect(input);
      TimeHistogram histogram = new TimeHistogram(table);
      format.read(input, histogram);
      Empirical times = histogram.distribution(file.toString());
      String name = format.name().toLowerCase(Locale.ROOT);
      return new MeasuredTimes(
          times, name, histogram.count(), times.mean(), times.inverseTail(0.01), table.notes());
    }
  }
}
