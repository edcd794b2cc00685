package io.simplexq.loadgen.input.trace;

import static java.util.Objects.requireNonNullElse;

import io.simplexq.loadgen.input.table.LineFormat;
import io.simplexq.loadgen.input.text.FileHead;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Amazon S3's server access log: {@code owner bucket [time] client requester id operation key
 * "request" status ...}. A key is an object of a bucket.
 */
final class S3AccessLog implements LineFormat {
  private static final Pattern ENTRY =
      Pattern.compile(
          "\\S++ ++(\\S++) ++\\[([^\\]]++)\\] ++(\\S++) ++(\\S++) ++\\S++ ++([A-Z0-9]++\\.\\S++)"
              + " ++(\\S++) "
              // S3 does not escape a quote in the request.
              + "(?:(?:\".*?\"|-) (\\d{3}|-) )?");

  static boolean matches(FileHead head) {
    return head.hasMany(ENTRY);
  }

  @Override
  public List<String> columns() {
    return List.of("time", "key", "operation", "bucket", "status", "client", "requester");
  }

  @Override
  public @Nullable List<String> cells(String line) {
    Matcher entry = ENTRY.matcher(line);
    return entry.lookingAt()
        ? List.of(
            entry.group(2),
            entry.group(1) + "/" + entry.group(6),
            entry.group(5),
            entry.group(1),
            requireNonNullElse(entry.group(7), ""),
            entry.group(3),
            entry.group(4))
        : null;
  }
}
