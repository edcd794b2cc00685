package io.simplexq.loadgen.input.trace;

import static io.simplexq.model.text.BadInputException.quote;

import io.simplexq.loadgen.input.text.TableReader;
import io.simplexq.loadgen.input.text.TableRow;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads timestamps that put the year first, as ISO 8601 does. */
final class DateColumn {
  private static final Pattern ANY =
      Pattern.compile("\\d+(?:[-/.]\\d+[-/]\\d|\\.\\d+\\.\\d{4}|:\\d|[ -]\\p{L}{3,}[ -]\\d)");
  private static final Pattern ISO =
      Pattern.compile(
          "(?i)(\\d{4})[-/](\\d\\d?)[-/](\\d\\d?)"
              + "(?:[T ](\\d\\d?):(\\d\\d)(?::(\\d\\d)(?:[.,](\\d{1,9}))?)?)?"
              + " ?(Z|UTC|GMT|[-+]\\d\\d(?::?\\d\\d)?)?");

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
    Matcher first = ISO.matcher(table.sample().get(0).cell(index));
    this.zoned = first.matches() && first.group(8) != null;
  }

  /** Whether the text is meant as a date or a time of day, even one that cannot be read. */
  static boolean resembles(String text) {
    return ANY.matcher(text).lookingAt();
  }

  BigDecimal epochSeconds(TableRow row) {
    String text = table.require(row, index, "time");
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
          quote(text)
              + " is not a date with the year first, and other forms are ambiguous; write it as"
              + " 2024-02-01T13:45:00");
    }
    String zone = date.group(8);
    if (zoned != (zone != null)) {
      throw table.error(
          row,
          "only some times have a zone, "
              + quote(text)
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
      throw table.error(row, quote(text) + " is not in the calendar; correct it or remove the row");
    }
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
