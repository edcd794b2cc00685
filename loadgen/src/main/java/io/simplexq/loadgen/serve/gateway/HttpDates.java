package io.simplexq.loadgen.serve.gateway;

import io.netty.handler.codec.DateFormatter;
import java.time.Instant;
import java.util.Date;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Instants as HTTP's headers have them: to the second, in GMT. */
final class HttpDates {
  private record Formatted(long epochSecond, String text) {}

  /** Every answer is dated, and most in the same second as the last. */
  private static volatile Formatted latest = new Formatted(0, "");

  private HttpDates() {}

  static String now() {
    Instant now = Instant.now();
    Formatted known = latest;
    if (known.epochSecond() != now.getEpochSecond()) {
      known = new Formatted(now.getEpochSecond(), format(now));
      latest = known;
    }
    return known.text();
  }

  static String format(Instant instant) {
    return DateFormatter.format(Date.from(instant));
  }

  /** Empty for a header that is absent or not a date, which HTTP says to ignore. */
  static Optional<Instant> parse(@Nullable String header) {
    return Optional.ofNullable(header).map(DateFormatter::parseHttpDate).map(Date::toInstant);
  }
}
