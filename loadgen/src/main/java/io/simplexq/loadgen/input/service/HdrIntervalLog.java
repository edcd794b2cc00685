package io.simplexq.loadgen.input.service;

import static io.simplexq.model.text.BadInputException.quote;
import static java.util.Objects.requireNonNullElse;

import io.simplexq.loadgen.input.text.SkipCounter;
import io.simplexq.loadgen.input.text.TableReader;
import io.simplexq.loadgen.input.text.TableRow;
import io.simplexq.loadgen.input.text.TimeUnits;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Base64;
import java.util.zip.DataFormatException;
import java.util.zip.InflaterInputStream;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.HistogramIterationValue;

/** HdrHistogram's {@code .hlog}: an optional tag, start, length, maximum and a packed histogram. */
final class HdrIntervalLog {
  private static final int MAX_PAYLOAD_BYTES = 8 << 20;
  private static final String UNTAGGED = "untagged";

  private HdrIntervalLog() {}

  static boolean matches(ServiceInput input) {
    return input
        .table()
        .mostly(
            row ->
                row.width() >= 4
                    && row.cell(row.width() - 1).matches("(?:HIST|DHIST)[\\w+/=]{8,}"));
  }

  static void read(ServiceInput input, TimeHistogram times) {
    TableReader table = input.table();
    String wanted = requireNonNullElse(input.column(), tag(table.sample().get(0)));
    double unit = requireNonNullElse(input.unit(), TimeUnits.named("ns")).doubleValue();
    SkipCounter others = new SkipCounter("differently tagged interval");
    for (TableRow row = table.next(); row != null; row = table.next()) {
      if (!tag(row).equalsIgnoreCase(wanted)) {
        if (input.column() == null) {
          throw table.error(
              row,
              "the log mixes the tags "
                  + quote(wanted)
                  + " and "
                  + quote(tag(row))
                  + "; choose one with --column");
        }
        others.add(row.line());
        continue;
      }
      Histogram histogram = decode(table, row);
      if (input.unit() == null && !hasMaximumInMillions(row, histogram)) {
        throw table.error(
            row,
            "the log states no unit, and is not scaled as logs in ns are; give --unit with ns, us,"
                + " ms or s");
      }
      for (HistogramIterationValue bucket : histogram.recordedValues()) {
        long value = histogram.medianEquivalentValue(bucket.getValueIteratedTo());
        times.add(row, value * unit, bucket.getCountAtValueIteratedTo());
      }
    }
    if (times.count() == 0 && input.column() != null) {
      throw table.error(
          "no times have the tag "
              + quote(wanted)
              + "; give --column a tag such as "
              + quote(tag(table.sample().get(0))));
    }
    others.notes().forEach(table::note);
    if (input.unit() == null) {
      table.note(
          "The values were read as ns, as is usual in an interval log; if they were recorded in"
              + " another unit, give --unit.");
    }
  }

  private static String tag(TableRow row) {
    return row.cell(0).regionMatches(true, 0, "Tag=", 0, 4) ? row.cell(0).substring(4) : UNTAGGED;
  }

  /** HdrHistogram's writer expects ns, and divides by a million to show the maximum in ms. */
  private static boolean hasMaximumInMillions(TableRow row, Histogram histogram) {
    String maximum = row.cell(Math.max(0, row.width() - 2)).replace(',', '.');
    double expected = histogram.getMaxValue() / 1e6;
    return maximum.matches("\\d++\\.?\\d*+(?:[eE][-+]?\\d+)?")
        && Math.abs(Double.parseDouble(maximum) - expected) <= 0.001 + 0.1 * expected;
  }

  private static Histogram decode(TableReader table, TableRow row) {
    String packed = row.cell(Math.max(0, row.width() - 1));
    if (packed.startsWith("DHIST")) {
      throw table.error(
          row,
          "a log of DoubleHistograms cannot be read; turn it into an .hgrm with"
              + " HistogramLogProcessor");
    }
    try {
      byte[] bytes = Base64.getDecoder().decode(packed);
      requireIntact(bytes);
      Histogram histogram = Histogram.decodeFromCompressedByteBuffer(ByteBuffer.wrap(bytes), 0);
      // Some damage shows only while iterating.
      histogram.recordedValues().forEach(bucket -> {});
      return histogram;
    } catch (IOException | DataFormatException | RuntimeException e) {
      throw table.error(
          row,
          "the histogram "
              + quote(packed)
              + " is damaged or too large; remove the row or export the log again");
    }
  }

  /** HdrHistogram allocates whatever length a header claims, and never checks the checksum. */
  private static void requireIntact(byte[] bytes) throws IOException {
    try (InputStream in =
        new InflaterInputStream(new ByteArrayInputStream(bytes, 8, bytes.length - 8))) {
      byte[] unpacked = in.readNBytes(MAX_PAYLOAD_BYTES);
      if (in.read() >= 0 || ByteBuffer.wrap(unpacked).getInt(4) > unpacked.length) {
        throw new IOException("wrong length");
      }
    }
  }
}
