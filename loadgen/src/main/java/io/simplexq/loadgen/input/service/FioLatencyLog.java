package io.simplexq.loadgen.input.service;

import static io.simplexq.model.text.BadInputException.quote;

import io.simplexq.loadgen.input.text.NumberColumn;
import io.simplexq.loadgen.input.text.SkipCounter;
import io.simplexq.loadgen.input.text.TableHeader;
import io.simplexq.loadgen.input.text.TableReader;
import io.simplexq.loadgen.input.text.TableRow;
import io.simplexq.loadgen.input.text.TimeColumn;
import io.simplexq.loadgen.input.text.TimeUnits;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The log of fio's {@code write_lat_log}: time, latency in ns, direction, size, and maybe more. */
final class FioLatencyLog {
  private static final Pattern WHOLE = Pattern.compile("\\d+(?:\\.0+)?");
  private static final Pattern DIRECTION = Pattern.compile("[012](?:\\.0+)?");
  private static final Pattern OTHER_LOG = Pattern.compile("(?i)_(bw|iops|slat)(?:\\.\\d+)?\\.log");
  private static final String FIX = "give the _clat or _lat log of a run with --write_lat_log";

  private FioLatencyLog() {}

  static boolean matches(ServiceInput input) {
    TableHeader header = input.table().header();
    return (!header.isPresent() || header.name(2).toLowerCase(Locale.ROOT).contains("dir"))
        && (input.column() == null || header.resolve("--column", input.column()) == 1)
        && input.table().mostly(row -> isEntry(row, 2) || isWindowWithMaximum(row));
  }

  static void read(ServiceInput input, TimeHistogram histogram) {
    TableReader table = input.table();
    Matcher other = OTHER_LOG.matcher(String.valueOf(input.file().getFileName()));
    if (other.find()) {
      throw table.error(
          "by its name this is fio's "
              + other.group(1)
              + " log, and _bw, _iops and _slat logs hold no service times; "
              + FIX);
    }
    TimeColumn latencies = input.times(1, TimeUnits.named("ns"));
    NumberColumn sizes = new NumberColumn(table, 3);
    List<SkipCounter> others = List.of(new SkipCounter("write"), new SkipCounter("trim"));
    boolean onlyOnes = true;
    for (TableRow row = table.next(); row != null; row = table.next()) {
      double seconds = latencies.seconds(row).doubleValue();
      boolean entry = DIRECTION.matcher(row.cell(2)).matches();
      if (entry ? sizes.read(row).signum() == 0 : isWindowWithMaximum(row)) {
        throw table.error(
            row,
            "size 0 marks an average over a window, and averages hide the spread of service times;"
                + " run fio again without --log_avg_msec");
      }
      if (!entry) {
        throw table.error(
            row,
            quote(row.cell(2))
                + " is not a direction of fio (0, 1 or 2); correct it or remove the row");
      }
      table.requireFit(row);
      onlyOnes &= seconds <= 1e-9;
      int direction = row.cell(2).charAt(0) - '0';
      if (direction == 0) {
        histogram.add(row, seconds, 1);
      } else {
        others.get(direction - 1).add(row.line());
      }
    }
    if (onlyOnes) {
      throw table.error("no value is above 1, as in fio's IOPS log; " + FIX);
    }
    others.forEach(skipped -> skipped.notes().forEach(table::note));
    if (table.sample().get(0).width() == 4) {
      table.note("The latencies were read as ns; fio before version 3 wrote us.");
    }
  }

  private static boolean isEntry(TableRow row, int direction) {
    return row.width() > direction + 1
        && row.width() <= direction + 5
        && DIRECTION.matcher(row.cell(direction)).matches()
        && row.cells().stream().limit(direction + 2L).allMatch(WHOLE.asMatchPredicate());
  }

  /**
   * With {@code log_window_value=both}, the maximum comes between the average and the direction.
   */
  private static boolean isWindowWithMaximum(TableRow row) {
    return isEntry(row, 3)
        && row.cell(4).equals("0")
        && row.cell(2).length() >= row.cell(1).length();
  }
}
