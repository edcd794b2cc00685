package io.simplexq.loadgen.input.service;

import io.simplexq.loadgen.input.table.TableHeader;
import io.simplexq.loadgen.input.table.TimeUnits;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What wrk2 prints with {@code --latency}: a percentile table in ms, amid other text. {@code
 * --u_latency} adds a second table, which leaves out the wait for a free connection.
 */
final class Wrk2Report {
  private static final Pattern TITLE = Pattern.compile("(?i)Detailed Percentile spectrum");
  private static final Pattern ROW =
      Pattern.compile("(\\d++\\.\\d++)\\s++([01]\\.\\d++)\\s++(\\d++)(?:\\s++\\S++)?");

  private static final class Spectrum {
    final Buckets buckets;
    long lastLine;
    boolean complete;
    @Nullable Double meanSeconds;

    Spectrum(ServiceInput input, long line) {
      this.buckets = new Buckets(input);
      this.lastLine = line;
    }
  }

  private final ServiceInput input;
  private final double unitSeconds;
  private final List<Spectrum> spectra = new ArrayList<>();

  private Wrk2Report(ServiceInput input) {
    this.input = input;
    this.unitSeconds = input.unitSeconds("wrk2's latencies", TimeUnits.named("ms"));
  }

  static boolean matches(ServiceInput input) {
    return input.head().has(TITLE);
  }

  static void read(ServiceInput input, TimeHistogram histogram) {
    input.refuseWhere();
    Wrk2Report report = new Wrk2Report(input);
    input.forEachLine(report::take);
    Spectrum spectrum = report.chosen();
    if (!spectrum.complete) {
      throw input.error(spectrum.lastLine, HdrPercentileTable.CUT_SHORT);
    }
    spectrum.buckets.addAsPoints(histogram, spectrum.meanSeconds);
    input.note(HdrPercentileTable.NOTE);
    input.note(
        "wrk2's latencies include any queueing, so they are service times only at a low --rate.");
  }

  private void take(String line, long number) {
    if (TITLE.matcher(line).lookingAt()) {
      spectra.add(new Spectrum(input, number));
    }
    if (spectra.isEmpty()) {
      return;
    }
    Spectrum spectrum = spectra.get(spectra.size() - 1);
    Matcher row = ROW.matcher(line);
    if (row.matches()) {
      double seconds = Double.parseDouble(row.group(1)) * unitSeconds;
      double total = Double.parseDouble(row.group(3));
      if (spectrum.buckets.count() == 0) {
        spectrum.buckets.add(number, seconds, seconds, total);
      } else {
        spectrum.buckets.addCumulative(number, seconds, total);
      }
      spectrum.lastLine = number;
      spectrum.complete = Double.parseDouble(row.group(2)) == 1;
    } else if (spectrum.meanSeconds == null) {
      spectrum.meanSeconds = HdrPercentileTable.meanSeconds(line, unitSeconds);
    }
  }

  private Spectrum chosen() {
    String column = input.column();
    if (spectra.size() == 1) {
      return spectra.get(0);
    }
    int number =
        column != null && TableHeader.isNumber(column) ? Integer.parseInt(column.strip()) : 0;
    if (number < 1 || number > spectra.size()) {
      throw input.error(
          "the file has "
              + spectra.size()
              + " percentile tables; give --column a number from 1 to "
              + spectra.size()
              + ". Of a run's two, the second, 'Uncorrected', is closer to the service times");
    }
    return spectra.get(number - 1);
  }
}
