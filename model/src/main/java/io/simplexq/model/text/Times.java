package io.simplexq.model.text;

import static io.simplexq.model.text.BadInputException.quote;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads and writes times with their unit, such as {@code 20ms}. Values are in seconds. */
public final class Times {
  /** Stands for an instant that does not come. It leaves room to add any duration to it. */
  public static final long NEVER = Long.MAX_VALUE / 2;

  private static final Pattern TIME = Pattern.compile("(" + Numbers.DECIMAL + ")\\s*(\\p{L}*)");
  private static final String UNITS = "ns, us, ms, s, m, h or d";

  private Times() {}

  public static double parseSeconds(String text) {
    Matcher time = TIME.matcher(text.strip());
    if (!time.matches()) {
      throw new BadInputException(quote(text) + " is not a time; write one such as 20ms or 1.5s");
    }
    double value = Numbers.parse(time.group(1));
    if (value < 0) {
      throw new BadInputException(quote(text) + " is negative; a time is 0s or more");
    }
    if (time.group(2).isEmpty() && value > 0) {
      throw new BadInputException(quote(text) + " has no unit; add " + UNITS);
    }
    double seconds = value == 0 && time.group(2).isEmpty() ? 0 : value * unitSeconds(time.group(2));
    if (seconds > 1e9 || (seconds > 0 && seconds < 1e-9)) {
      throw new BadInputException(quote(text) + " is out of range; a time is from 1ns to 1e9s");
    }
    return Numbers.round(seconds, 15);
  }

  /** The seconds in one of a unit, such as 0.001 for {@code ms}. */
  public static double unitSeconds(String unit) {
    return switch (unit.strip().toLowerCase(Locale.ROOT)) {
      case "ns" -> 1e-9;
      case "us", "µs", "μs" -> 1e-6; // The micro sign and the Greek letter look alike.
      case "ms" -> 1e-3;
      case "s" -> 1;
      case "m", "min" -> 60;
      case "h" -> 3600;
      case "d" -> 86_400;
      default -> throw new BadInputException(quote(unit) + " is not a unit of time; use " + UNITS);
    };
  }

  /** The time as an option takes it: {@code 20ms}. */
  public static String spec(double seconds) {
    return write(seconds, 12, "");
  }

  /** The time for reading, to three digits: {@code 19.9 ms}. */
  public static String format(double seconds) {
    return Double.isFinite(seconds) ? write(Numbers.round(seconds, 3), 3, " ") : "infinite";
  }

  /** As {@link #format}, for a time that may be hours or days. */
  public static String formatLong(double seconds) {
    String unit = longUnitFor(seconds);
    return unit.equals("s") || Double.isInfinite(seconds)
        ? format(seconds)
        : Numbers.format(seconds / unitSeconds(unit), 3) + " " + unit;
  }

  /** The unit, from seconds to days, in which a long time reads best. */
  public static String longUnitFor(double seconds) {
    return seconds < 600 ? "s" : seconds < 7200 ? "min" : seconds < 2 * 86_400 ? "h" : "d";
  }

  /** The unit in which a time reads best. */
  public static String unitFor(double seconds) {
    return seconds >= 1 || seconds == 0 ? "s" : seconds >= 1e-3 ? "ms" : "us";
  }

  public static long toNanos(double seconds) {
    return Math.min((long) (seconds * 1e9 + 0.5), NEVER);
  }

  public static double toSeconds(long nanos) {
    return nanos / 1e9;
  }

  private static String write(double seconds, int digits, String gap) {
    String unit = unitFor(seconds);
    return Numbers.format(seconds / unitSeconds(unit), digits) + gap + unit;
  }
}
