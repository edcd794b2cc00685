package io.simplexq.loadgen.input.trace;

import static java.util.Objects.requireNonNullElse;

import io.simplexq.loadgen.input.table.LineFormat;
import io.simplexq.loadgen.input.text.FileHead;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The default text of blkparse. A request shows as several events, of which Q, queued, is its
 * arrival. A key is a sector of a device.
 */
final class BlkparseLog implements LineFormat {
  private static final Pattern EVENT =
      Pattern.compile(
          "(\\d++,\\d++)\\s++(\\d++)\\s++\\d++\\s++(\\d++\\.\\d++)\\s++(\\d++)\\s++([A-Za-z]{1,2})\\s++([A-Z]++)"
              + "(?:\\s++(\\d++)\\s++\\+\\s++(\\d++))?(?:[^\\[]*+\\[(.*)\\])?");

  static boolean matches(FileHead head) {
    return head.has(EVENT);
  }

  @Override
  public List<String> columns() {
    return List.of(
        "time_s", "key", "op", "device", "cpu", "pid", "action", "rwbs", "sector", "blocks",
        "process");
  }

  @Override
  public @Nullable List<String> cells(String line) {
    Matcher event = EVENT.matcher(line);
    if (!event.lookingAt()) {
      return null;
    }
    String sector = requireNonNullElse(event.group(7), "");
    String rwbs = event.group(6);
    // Flushes and commands that are passed through to the device have no sector.
    String operation =
        sector.isEmpty()
            ? "no sector"
            : rwbs.contains("R") ? "read" : rwbs.contains("W") ? "write" : rwbs;
    return List.of(
        event.group(3),
        event.group(1) + ":" + sector,
        operation,
        event.group(1),
        event.group(2),
        event.group(4),
        event.group(5),
        rwbs,
        sector,
        requireNonNullElse(event.group(8), ""),
        requireNonNullElse(event.group(9), ""));
  }

  @Override
  public List<String> defaultWhere() {
    return List.of("action=Q");
  }
}
