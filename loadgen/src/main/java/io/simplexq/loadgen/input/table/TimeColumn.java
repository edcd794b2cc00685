package io.simplexq.loadgen.input.table;

import static io.simplexq.model.text.BadInputException.quote;

import java.math.BigDecimal;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a column of times. The values, the header, the format or an option gives their unit. */
public final class TimeColumn {
  /** A FILETIME or .NET's ticks, in this century or near it. Both count 100 ns. */
  private static final Pattern WINDOWS_TIMESTAMP = Pattern.compile("(?:1[2-5]|6[3-6])\\d{16}");

  private final TableReader table;
  private final int index;
  private final String option;
  private final NumberColumn numbers;
  private final @Nullable BigDecimal unit;
  private final String unitSource;

  /**
   * Prepares to read a column.
   *
   * @param option the option that gives a unit, for messages
   * @param given the unit from that option
   * @param ofFormat the unit that the file's format prescribes
   */
  public TimeColumn(
      TableReader table,
      int index,
      String option,
      @Nullable BigDecimal given,
      @Nullable BigDecimal ofFormat) {
    this.table = table;
    this.index = index;
    this.option = option;
    this.numbers = new NumberColumn(table, index);
    BigDecimal inHeader = TimeUnits.inName(table.header().name(index));
    BigDecimal stated = inHeader != null ? inHeader : ofFormat;
    this.unit = stated != null ? stated : given;
    this.unitSource = stated != null ? table.header().label(index) : option;
    if (stated != null && given != null && stated.compareTo(given) != 0) {
      throw table
          .header()
          .error(
              option
                  + " "
                  + TimeUnits.describe(given)
                  + " contradicts the file, whose "
                  + unitSource
                  + " is in "
                  + TimeUnits.describe(stated)
                  + "; leave "
                  + option
                  + " out");
    }
  }

  /** The unit of a bare number; null if nothing gives one. */
  public @Nullable BigDecimal unit() {
    return unit;
  }

  public BigDecimal seconds(TableRow row) {
    String cell = table.require(row, index, "time");
    String digits = NumberColumn.withoutLetters(cell);
    BigDecimal number = numbers.parse(row, digits);
    if (digits.length() < cell.length()) {
      return number.multiply(ownUnit(row, cell, cell.substring(digits.length())));
    }
    if (unit != null) {
      return number.multiply(unit);
    }
    if (number.signum() == 0) {
      return number;
    }
    throw table.error(
        row,
        "the file states no unit for "
            + quote(cell)
            + "; give "
            + option
            + (row.cells().stream().anyMatch(WINDOWS_TIMESTAMP.asMatchPredicate())
                ? " 100ns if it is in the unit of the row's Windows timestamp, or else ns, us, ms"
                    + " or s"
                : " with ns, us, ms or s"));
  }

  private BigDecimal ownUnit(TableRow row, String cell, String ending) {
    String name = Delimiter.NONE.split(ending).get(0);
    if (!TimeUnits.isName(name)) {
      throw table.error(row, quote(cell) + " is not a time; write one such as 20ms or 1.5s");
    }
    BigDecimal own = TimeUnits.named(name);
    if (unit != null && unit.compareTo(own) != 0) {
      throw table.error(
          row,
          quote(cell)
              + " contradicts "
              + unitSource
              + ", which says "
              + TimeUnits.describe(unit)
              + "; state the unit in one place only");
    }
    return own;
  }
}
