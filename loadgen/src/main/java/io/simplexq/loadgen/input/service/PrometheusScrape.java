package io.simplexq.loadgen.input.service;

import static io.simplexq.model.text.BadInputException.quote;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.simplexq.loadgen.input.table.TimeUnits;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A histogram in Prometheus's or OpenMetrics's text format: {@code NAME_bucket{le="BOUND"} COUNT}
 * with cumulative counts, and {@code NAME_sum}.
 */
final class PrometheusScrape {
  private static final String NAME = "[a-zA-Z_:][\\w:]*+";
  private static final String QUOTED = "\"((?:[^\"\\\\]++|\\\\.)*+)\"";
  private static final String NUMBER =
      "[-+]?+(?:(?:\\d++\\.?+\\d*+|\\.\\d++)(?:[eE][-+]?\\d++)?|(?i:inf))";
  private static final Pattern SIGN =
      Pattern.compile(
          "# TYPE "
              + NAME
              + " (?:counter|gauge|histogram|summary|untyped)|"
              + NAME
              + "\\{\\s*\\w+=\".*\\}\\s+\\S");
  private static final Pattern SAMPLE =
      Pattern.compile(
          "("
              + NAME
              + ")\\s*+(\\{(?:[^\"}]++|"
              + QUOTED
              + ")*+\\})?\\s*+("
              + NUMBER
              + ")(?:\\s.*)?");
  private static final Pattern LABEL = Pattern.compile("\\b(\\w++)\\s*+=\\s*+" + QUOTED);
  private static final Pattern BOUND = Pattern.compile(NUMBER);

  private static final class HistogramSeries {
    final NavigableMap<Double, Double> countsByBound = new TreeMap<>();
    long line;
    @Nullable Double sum;
  }

  private final ServiceInput input;
  private final Map<String, Map<Map<String, String>, HistogramSeries>> metrics =
      new LinkedHashMap<>();
  private boolean repeated;

  private PrometheusScrape(ServiceInput input) {
    this.input = input;
  }

  static boolean matches(ServiceInput input) {
    return input.head().has(SIGN);
  }

  static void read(ServiceInput input, TimeHistogram histogram) {
    PrometheusScrape scrape = new PrometheusScrape(input);
    input.forEachLine(scrape::take);
    // Counters and summaries have a _sum too.
    scrape
        .metrics
        .values()
        .forEach(all -> all.values().removeIf(series -> series.countsByBound.isEmpty()));
    scrape.metrics.values().removeIf(Map::isEmpty);
    String name = scrape.chosenMetric();
    double unitSeconds = input.unitSeconds(quote(name), unitInName(name));
    input.note(
        "The times are those of "
            + quote(name)
            + (scrape.repeated ? ", in the last of the file's scrapes." : "."));
    List<Buckets> all = new ArrayList<>();
    boolean meanIsStated = true;
    for (HistogramSeries series :
        SeriesSelector.select(input, requireNonNull(scrape.metrics.get(name)))) {
      if (series.countsByBound.size() < 2
          || series.countsByBound.lastKey() < Double.POSITIVE_INFINITY) {
        throw input.error(
            series.line,
            "the histogram lacks its +Inf bucket, or all the others; give the whole scrape");
      }
      Buckets buckets = new Buckets(input);
      series.countsByBound.forEach(
          (bound, count) ->
              buckets.addCumulative(series.line, Math.max(0, bound) * unitSeconds, count));
      if (buckets.count() > 0) {
        buckets.addSpread(
            histogram, series.sum == null ? null : series.sum * unitSeconds / buckets.count());
        meanIsStated &= series.sum != null;
        all.add(buckets);
      }
    }
    Buckets.noteCoarseness(input, all, meanIsStated);
  }

  private void take(String line, long number) {
    Matcher sample = SAMPLE.matcher(line);
    if (!sample.matches()) {
      if (!line.startsWith("#") && line.contains("_bucket{")) {
        throw input.error(
            number, quote(line) + " is not a bucket with a count; give the whole scrape");
      }
      return;
    }
    String name = sample.group(1);
    Map<String, String> labels = new TreeMap<>();
    LABEL
        .matcher(requireNonNullElse(sample.group(2), ""))
        .results()
        .forEach(label -> labels.put(label.group(1), label.group(2)));
    String bound = labels.remove("le");
    if (bound == null && !name.endsWith("_sum")) {
      return;
    }
    HistogramSeries series =
        metrics
            .computeIfAbsent(baseName(name), unused -> new LinkedHashMap<>())
            .computeIfAbsent(labels, unused -> new HistogramSeries());
    double value = parse(sample.group(4));
    if (bound == null) {
      series.sum = value;
    } else if (BOUND.matcher(bound).matches()) {
      series.line = number;
      if (series.countsByBound.containsKey(parse(bound))) {
        // Counts run from the start of the process, so a later scrape includes the earlier ones.
        repeated = true;
        series.countsByBound.clear();
        series.sum = null;
      }
      series.countsByBound.put(parse(bound), value);
    } else {
      throw input.error(number, "the bound " + quote(bound) + " is not a number; correct it");
    }
  }

  private String chosenMetric() {
    List<String> timed =
        metrics.keySet().stream().filter(name -> unitInName(name) != null).toList();
    List<String> usable =
        metrics.keySet().stream().filter(name -> !name.endsWith("_bytes")).toList();
    if (usable.isEmpty()) {
      throw input.error(
          "this Prometheus scrape has no histogram of times, and counters and summaries hold no"
              + " distribution; export a histogram, with its _bucket lines");
    }
    List<String> likely = timed.isEmpty() ? usable : timed;
    String column = input.column();
    List<String> chosen =
        column == null
            ? likely
            : usable.stream().filter(baseName(column.strip())::equalsIgnoreCase).toList();
    if (chosen.size() != 1) {
      throw input.error(
          (column == null
                  ? "the scrape has " + likely.size() + " histograms"
                  : "--column " + quote(column) + " is no histogram of times")
              + "; give --column one of "
              + SeriesSelector.examples(likely.stream()));
    }
    return chosen.get(0);
  }

  private static String baseName(String name) {
    return name.replaceFirst("_(?:bucket|sum)$", "");
  }

  /** The unit is the last word of a name, but for endings such as MinIO's. */
  private static @Nullable BigDecimal unitInName(String name) {
    return TimeUnits.inName(name.replaceFirst("_(?:distribution|histogram|hist|total)$", ""));
  }

  private static double parse(String number) {
    return Double.parseDouble(number.replaceFirst("(?i)inf", "Infinity"));
  }
}
