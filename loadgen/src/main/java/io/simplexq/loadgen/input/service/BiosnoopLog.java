package io.simplexq.loadgen.input.service;

import static java.util.Objects.requireNonNullElse;

import io.simplexq.loadgen.input.table.LineFormat;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The output of biosnoop. It is no plain table: COMM may hold spaces, and DISK may be empty. */
final class BiosnoopLog implements LineFormat {
  private static final Pattern HEADER =
      Pattern.compile("TIME\\(s\\) +COMM +PID +DISK +T +SECTOR +BYTES .*LAT\\(ms\\)$");
  private static final Pattern EVENT =
      Pattern.compile(
          "([\\d.]++) ++(.{1,32}?) ++(\\d++) ++(?:(\\S++) ++)??([A-Z]++) ++(-?\\d++) ++(\\d++)"
              + " ++(.++)");
  private static final int FIXED_COLUMNS = 7;

  private final List<String> columns;

  private BiosnoopLog(String header) {
    this.columns = List.of(header.split(" +"));
  }

  static boolean matches(ServiceInput input) {
    return input.head().has(HEADER);
  }

  static void read(ServiceInput input, TimeHistogram histogram) {
    input.openAs(new BiosnoopLog(input.head().find(HEADER).orElseThrow()));
    SampleColumn.read(input, histogram);
  }

  @Override
  public List<String> columns() {
    return columns;
  }

  @Override
  public @Nullable List<String> cells(String line) {
    Matcher event = EVENT.matcher(line);
    if (!event.matches()) {
      return null;
    }
    List<String> cells = new ArrayList<>();
    for (int group = 1; group <= FIXED_COLUMNS; group++) {
      cells.add(requireNonNullElse(event.group(group), ""));
    }
    // The libbpf version adds blktrace's flags, as in RA and WS.
    String type = event.group(5);
    cells.set(4, type.contains("R") ? "R" : type.contains("W") ? "W" : type);
    cells.addAll(List.of(event.group(FIXED_COLUMNS + 1).split(" +")));
    return cells.size() == columns.size() ? cells : null;
  }
}
