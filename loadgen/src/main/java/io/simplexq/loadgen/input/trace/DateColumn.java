package io.simplexq.loadgen.input.trace;

import static io.simplexq.model.text.BadInputException.quote;

import io.simplexq.loadgen.input.table.TableReader;
import io.simplexq.loadgen.input.table.TableRow;
import io.simplexq.loadgen.input.table.TimeUnits;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads dates that cannot be misread: those with the year first, and those of access logs. */
final class DateColumn {
  private static final Pattern ANY =
      Pattern.compile("\\d+(?:[-/.]\\d+[-/]\\d|\\.\\d+\\.\\d{4}|:\\d|[ -]\\p{L}{3,}[ -]\\d)");
  private static final Pattern ISO =
      Pattern.compile(
          "(?i)(\\d{4})[-/](\\d\\d?)[-/](\\d\\d?)"
              + "(?:[T ](\\d\\d?):(\\d\\d)(?::(\\d\\d)(?:[.,](\\d{1,9}))?)?)?"
              + " ?(Z|UTC|GMT|[-+]\\d\\d(?::?\\d\\d)?)?");

  private static final Pattern COMPACT =
      Pattern.compile(
          "((?:19|20)\\d\\d)(0[1-9]|1[0-2])(0[1-9]|[12]\\d|3[01])T?([01]\\d|2[0-3])([0-5]\\d)([0-5]\\d)"
              + "(?:[.,](\\d{1,9})|(\\d{3}))?(Z?)");
  private static final List<String> MONTHS =
      List.of("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec");
  private static final Pattern ACCESS_LOG =
      Pattern.compile("(?i)\\[?(\\d\\d)/(" + String.join("|", MONTHS) + ")/(\\d{4}):([^\\]]+)\\]?");

  private final TableReader table;
  private final int index;
  private final boolean zoned;

  /**
   * The last date's text before and after its seconds. Most rows share them, and skip the pattern.
   */
  private String minuteText = "\n";

  private String zoneText = "";
  private long minuteSeconds;

  DateColumn(TableReader table, int index) {
    this.table = table;
    this.index = index;
    Matcher first = ISO.matcher(asIso(table.sample().get(0).cell(index)));
    this.zoned = first.matches() && first.group(8) != null;
  }

  /** Whether a column is meant to hold dates or times of day, even ones that cannot be read. */
  static boolean fits(TableReader table, int index) {
    if (table.mostly(
        row ->
            ANY.matcher(row.cell(index)).lookingAt()
                || ACCESS_LOG.matcher(row.cell(index)).matches())) {
      return true;
    }
    // A counter of 14 digits looks like a date in some rows by chance, but not in nearly all.
    long compact =
        table.sample().stream().filter(row -> COMPACT.matcher(row.cell(index)).matches()).count();
    return compact > 0.9 * table.sample().size()
        && TimeUnits.inName(table.header().name(index)) == null;
  }

  BigDecimal epochSeconds(TableRow row) {
    String written = table.require(row, index, "time");
    String text = asIso(written);
    if (text.startsWith(minuteText) && text.endsWith(zoneText)) {
      BigDecimal seconds =
          secondsOfMinute(text, minuteText.length(), text.length() - zoneText.length());
      if (seconds != null) {
        return seconds.add(BigDecimal.valueOf(minuteSeconds));
      }
    }
    Matcher date = ISO.matcher(text);
    if (!date.matches()) {
      throw table.error(
          row,
          quote(written)
              + " is not a date with the year first, and other forms are ambiguous; write it as"
              + " 2024-02-01T13:45:00");
    }
    String zone = date.group(8);
    if (zoned != (zone != null)) {
      throw table.error(
          row,
          "only some times have a zone, "
              + quote(written)
              + (zoned ? " not" : "")
              + " among them; give it in every row or in none");
    }
    try {
      ZoneOffset offset =
          zone == null || Character.isLetter(zone.charAt(0)) ? ZoneOffset.UTC : ZoneOffset.of(zone);
      long seconds =
          LocalDateTime.of(
                  part(date, 1),
                  part(date, 2),
                  part(date, 3),
                  part(date, 4),
                  part(date, 5),
                  part(date, 6))
              .toEpochSecond(offset);
      if (date.start(6) >= 0) {
        minuteText = text.substring(0, date.start(6));
        zoneText = text.substring(Math.max(date.end(6), date.end(7)));
        minuteSeconds = seconds - part(date, 6);
      }
      int decimals = date.end(7) - date.start(7);
      return BigDecimal.valueOf(seconds).add(BigDecimal.valueOf(part(date, 7), decimals));
    } catch (DateTimeException e) {
      throw table.error(
          row, quote(written) + " is not in the calendar; correct it or remove the row");
    }
  }

  /** Rewrites {@code 20240301095930} and {@code 01/Mar/2024:09:59:30 +0100}; other text stays. */
  private static String asIso(String text) {
    if (text.startsWith("-", 4)) {
      return text;
    }
    Matcher log = ACCESS_LOG.matcher(text);
    if (log.matches()) {
      int month = MONTHS.indexOf(log.group(2).toLowerCase(Locale.ROOT)) + 1;
      return log.group(3) + "-" + month + "-" + log.group(1) + "T" + log.group(4);
    }
    Matcher compact = COMPACT.matcher(text);
    if (!compact.matches()) {
      return text;
    }
    boolean whole = compact.group(7) == null && compact.group(8) == null;
    return compact.replaceFirst(whole ? "$1-$2-$3T$4:$5:$6$9" : "$1-$2-$3T$4:$5:$6.$7$8$9");
  }

  /** Reads {@code 59} or {@code 59.123}; anything else gives null. */
  private static @Nullable BigDecimal secondsOfMinute(String text, int from, int to) {
    int length = to - from;
    if (length < 2 || length == 3 || length > 12 || text.charAt(from) > '5') {
      return null;
    }
    long digits = 0;
    for (int i = 0; i < length; i++) {
      char c = text.charAt(from + i);
      if (i == 2 ? c != '.' && c != ',' : c < '0' || c > '9') {
        return null;
      }
      digits = i == 2 ? digits : 10 * digits + (c - '0');
    }
    return BigDecimal.valueOf(digits, Math.max(0, length - 3));
  }

  private static int part(Matcher date, int group) {
    String digits = date.group(group);
    return digits == null ? 0 : Integer.parseInt(digits);
  }
}
