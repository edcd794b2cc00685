package io.simplexq.loadgen.input.service;

import static io.simplexq.model.text.BadInputException.quote;
import static java.util.Objects.requireNonNullElse;

import io.simplexq.loadgen.input.filter.RowFilter;
import io.simplexq.loadgen.input.table.TableReader;
import io.simplexq.loadgen.input.table.TableRow;
import io.simplexq.loadgen.input.table.TimeUnits;
import io.simplexq.loadgen.input.text.SkipCounter;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.util.Base64;
import java.util.List;
import java.util.regex.Pattern;
import java.util.zip.DataFormatException;
import java.util.zip.InflaterInputStream;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.HistogramIterationValue;
import org.jspecify.annotations.Nullable;

/** HdrHistogram's {@code .hlog}: an optional tag, start, length, maximum and a packed histogram. */
final class HdrIntervalLog {
  private static final int MAX_PAYLOAD_BYTES = 8 << 20;
  private static final String UNTAGGED = "untagged";

  /** A log of an unknown tool with a lower mean is as likely to be in us as in ns. */
  private static final double LEAST_LIKELY_MEAN_SECONDS = 50e-6;

  private static final Pattern YCSB_OTHER_OPERATION =
      Pattern.compile("#\\[Logging for: (?!(?:Intended-)?READ\\])");

  private record LogWriter(String name, Pattern comment, String unit) {}

  private static final List<LogWriter> WRITERS =
      List.of(
          new LogWriter("YCSB", Pattern.compile("\"?#\\[Logging for: "), "us"),
          new LogWriter("jHiccup", Pattern.compile("\"?#\\[Logged with jHiccup"), "ns"),
          new LogWriter("cassandra-stress", Pattern.compile("\"?#.*Cassandra Stress"), "ns"));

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
    BigDecimal known = input.unit() != null ? input.unit() : unitOfWriter(input);
    double unit = requireNonNullElse(known, TimeUnits.named("ns")).doubleValue();
    double sumSeconds = 0;
    RowFilter rows = input.rows();
    SkipCounter others = new SkipCounter("differently tagged interval");
    for (TableRow row = rows.next(); row != null; row = rows.next()) {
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
      if (known == null && !hasMaximumInMillions(row, histogram)) {
        throw table.error(
            row,
            "the log states no unit, and is not scaled as logs in ns are; give --unit with ns, us,"
                + " ms or s");
      }
      for (HistogramIterationValue bucket : histogram.recordedValues()) {
        long value = histogram.medianEquivalentValue(bucket.getValueIteratedTo());
        times.add(row.line(), value * unit, (double) bucket.getCountAtValueIteratedTo());
        sumSeconds += value * unit * bucket.getCountAtValueIteratedTo();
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
    if (input.head().has(YCSB_OTHER_OPERATION)) {
      input.note("Warning: this is not YCSB's log of reads, which is READ.hdr.");
    }
    if (known == null) {
      if (sumSeconds < LEAST_LIKELY_MEAN_SECONDS * times.count()) {
        throw table.error(
            "the log states no unit, and its mean of "
                + Math.round(1e9 * sumSeconds / times.count())
                + " may be in ns or in us; give --unit");
      }
      table.note(
          "The values were read as ns, as is usual in an interval log; if they were recorded in"
              + " another unit, give --unit.");
    }
  }

  /** The unit of the tool that the log's first comments name; null for an unknown tool. */
  private static @Nullable BigDecimal unitOfWriter(ServiceInput input) {
    for (LogWriter writer : WRITERS) {
      if (input.head().has(writer.comment())) {
        input.note(
            "The values were read as "
                + writer.unit()
                + ", which "
                + writer.name()
                + " records; --unit overrides this.");
        return TimeUnits.named(writer.unit());
      }
    }
    return null;
  }

  private static String tag(TableRow row) {
    return row.cell(0).regionMatches(true, 0, "Tag=", 0, 4) ? row.cell(0).substring(4) : UNTAGGED;
  }

  /**
   * The writer divides by a million by default, whatever the unit; any other ratio rules out ns.
   */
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
