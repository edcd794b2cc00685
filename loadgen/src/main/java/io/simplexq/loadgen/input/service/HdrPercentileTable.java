package io.simplexq.loadgen.input.service;

import static java.util.Objects.requireNonNullElse;

import io.simplexq.loadgen.input.text.NumberColumn;
import io.simplexq.loadgen.input.text.TableHeader;
import io.simplexq.loadgen.input.text.TableReader;
import io.simplexq.loadgen.input.text.TableRow;
import io.simplexq.loadgen.input.text.TimeColumn;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * HdrHistogram's {@code .hgrm}: values with cumulative counts. It says only that a row's times lie
 * between the value above and its own. They are put at the same share of every such step, the one
 * that gives the mean in the footer.
 */
final class HdrPercentileTable {
  private static final int MAX_STEPS = 100_000;
  private static final Pattern MEAN =
      Pattern.compile("(?i)\\[Mean\\s*=\\s*(\\d{1,20}(?:[.,]\\d{1,20})?)");

  private record PercentileStep(TableRow row, double fromSeconds, double toSeconds, long count) {}

  private HdrPercentileTable() {}

  static boolean matches(ServiceInput input) {
    TableHeader header = input.table().header();
    return header.find("percentile") >= 0 && header.find("totalcount") >= 0;
  }

  static void read(ServiceInput input, TimeHistogram histogram) {
    TableReader table = input.table();
    int index = table.header().resolve("--column", requireNonNullElse(input.column(), "Value"));
    TimeColumn values = input.times(index, null);
    List<PercentileStep> steps = steps(table, values);
    double count = steps.stream().mapToDouble(PercentileStep::count).sum();
    double low =
        steps.stream().mapToDouble(step -> step.fromSeconds() * step.count()).sum() / count;
    double high = steps.stream().mapToDouble(step -> step.toSeconds() * step.count()).sum() / count;
    Matcher footer = MEAN.matcher(String.join("\n", table.lastComments()));
    BigDecimal unit = values.unit();
    double share = 0.5;
    if (unit != null && high > low && footer.find()) {
      double mean = Double.parseDouble(footer.group(1).replace(',', '.')) * unit.doubleValue();
      share = Math.max(0, Math.min(1, (mean - low) / (high - low)));
    }
    for (PercentileStep step : steps) {
      histogram.add(
          step.row(), (1 - share) * step.fromSeconds() + share * step.toSeconds(), step.count());
    }
    table.note("The file lists only percentiles, so the times between its rows are approximate.");
  }

  private static List<PercentileStep> steps(TableReader table, TimeColumn values) {
    NumberColumn totals = new NumberColumn(table, table.header().find("totalcount"));
    NumberColumn percentiles = new NumberColumn(table, table.header().find("percentile"));
    List<PercentileStep> steps = new ArrayList<>();
    TableRow last = table.sample().get(0);
    double before = values.seconds(last).doubleValue();
    long counted = 0;
    for (TableRow row = table.next(); row != null; row = table.next()) {
      table.requireFit(row);
      double seconds = values.seconds(row).doubleValue();
      double total = totals.read(row).doubleValue();
      if (seconds < before || seconds < 0 || total < counted || total != Math.rint(total)) {
        throw table.error(
            row,
            "values and whole counts must rise from row to row; keep one histogram in the file");
      }
      if (steps.size() == MAX_STEPS) {
        throw table.error(row, "the limit is " + MAX_STEPS + " percentiles; export fewer");
      }
      if ((long) total > counted) {
        steps.add(
            new PercentileStep(
                new TableRow(row.line(), List.of()), before, seconds, (long) total - counted));
      }
      before = seconds;
      counted = (long) total;
      last = row;
    }
    double reached = percentiles.read(last).doubleValue();
    if (reached != 1 && reached != 100) {
      throw table.error(
          last,
          "the table ends before percentile 1, so the slowest times are missing; give the whole"
              + " file");
    }
    return steps;
  }
}
