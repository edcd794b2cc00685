package io.simplexq.model.text;

import java.util.function.Supplier;

/** A value that a user gave cannot be used. The message names the value, the cause and the fix. */
public final class BadInputException extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  public BadInputException(String message) {
    super(message);
  }

  /** Runs {@code parser}, and puts {@code origin}, such as an option, before any complaint. */
  public static <T> T at(String origin, Supplier<T> parser) {
    try {
      return parser.get();
    } catch (BadInputException e) {
      throw new BadInputException(origin + ": " + e.getMessage());
    }
  }

  /** The text in quotes, cut short and without control characters, so that it is safe to print. */
  public static String quote(String text) {
    String shown = text.length() > 80 ? text.substring(0, 77) + "..." : text;
    return "'" + shown.replaceAll("\\p{Cc}", "?") + "'";
  }
}
