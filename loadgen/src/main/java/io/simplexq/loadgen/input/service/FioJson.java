package io.simplexq.loadgen.input.service;

import static io.simplexq.model.text.BadInputException.quote;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.simplexq.loadgen.input.table.TimeUnits;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * fio's {@code json} and {@code json+}: the latencies of a job's reads, as percentiles or, in
 * {@code json+}, as bins. Those are usually of {@code clat}, which leaves out the submission, so
 * they are shifted to the mean of {@code lat}.
 */
final class FioJson {
  static final Pattern SIGN = Pattern.compile(".*\"fio version\"\\s*:");
  private static final Pattern DOCUMENT = Pattern.compile("\\{\\s*+\"fio version\"");
  private static final Pattern NUMBER = Pattern.compile("\\d{1,18}(?:\\.\\d+)?");

  /** A bin's key is its middle, and it is at most 1/64 of that wide. */
  private static final double BIN_HALF_WIDTH = 1.0 / 128;

  private FioJson() {}

  static void read(ServiceInput input) {
    input.refuseWhere();
    JsonNode result = lastResult(input);
    FioJobs jobs = FioJobs.choose(input, result);
    jobs.chosen().forEach(job -> add(input, job.path("read"), FioJobs.reads(job)));
    FioLatencyLog.warnOfQueueing(input, jobs.depth());
  }

  private static void add(ServiceInput input, JsonNode read, double reads) {
    String ending = read.has("clat_ns") || read.has("lat_ns") ? "_ns" : "";
    JsonNode total = read.path("lat" + ending);
    JsonNode shape =
        total.has("percentile") && mean(total) > 0 ? total : read.path("clat" + ending);
    if (!shape.has("percentile") || mean(shape) <= 0) {
      throw input.error(
          "the job has no percentiles of its reads' latency; run fio with --lat_percentiles=1, and"
              + " without --gtod_reduce or --disable_lat");
    }
    double unit =
        input.unitSeconds("fio's latencies", TimeUnits.named(ending.isEmpty() ? "us" : "ns"));
    double mean =
        Math.max(
            mean(shape),
            mean(total) > 0 ? mean(total) : mean(shape) + mean(read.path("slat" + ending)));
    DoubleUnaryOperator seconds = value -> (value + (mean - mean(shape))) * unit;
    // The bins of fio 2 are keyed by their index, so its percentiles are used.
    if (!ending.isEmpty() && !shape.path("bins").isEmpty()) {
      bins(input, shape, seconds).addAsPoints(mean * unit);
    } else {
      percentiles(input, shape, reads, seconds).addSpread(mean * unit);
      input.note(
          "The file lists only percentiles, so the times between them are approximate, and the mean"
              + " is the one that it states; --output-format=json+ keeps them all.");
    }
    if (mean > FioLatencyLog.MAX_SUBMISSION_FACTOR * mean(shape)) {
      input.note(
          "Warning: much of a read's time is its submission, of which the file has only the mean,"
              + " so the tail is too short; run fio with --lat_percentiles=1.");
    }
  }

  private static double mean(JsonNode latency) {
    return latency.path("mean").asDouble();
  }

  /** fio may print notes and other formats around its JSON, and with --status-interval, several. */
  private static JsonNode lastResult(ServiceInput input) {
    StringBuilder text = new StringBuilder();
    input.forEachLine((line, number) -> text.append(line).append('\n'));
    List<Integer> starts = DOCUMENT.matcher(text).results().map(MatchResult::start).toList();
    int start = starts.isEmpty() ? Math.max(0, text.indexOf("{")) : starts.get(starts.size() - 1);
    if (starts.size() > 1) {
      input.note("The file holds %s results of fio, and the last was read.", starts.size());
    }
    try {
      return JsonMapper.builder()
          .enable(JsonReadFeature.ALLOW_TRAILING_COMMA, JsonReadFeature.ALLOW_JAVA_COMMENTS)
          .build()
          .readTree(text.substring(start));
    } catch (JsonProcessingException e) {
      long linesAbove = text.chars().limit(start).filter(c -> c == '\n').count();
      throw input.error(
          linesAbove + (e.getLocation() == null ? 1 : e.getLocation().getLineNr()),
          "fio's JSON is damaged or cut short; run fio again with --output=FILE, and let it"
              + " finish");
    }
  }

  private static Buckets bins(ServiceInput input, JsonNode latency, DoubleUnaryOperator seconds) {
    Buckets buckets = new Buckets(input);
    for (Map.Entry<Double, Double> bin : rising(input, latency.path("bins")).entrySet()) {
      double from = seconds.applyAsDouble(bin.getKey() * (1 - BIN_HALF_WIDTH));
      buckets.add(
          0, from, seconds.applyAsDouble(bin.getKey() * (1 + BIN_HALF_WIDTH)), bin.getValue());
    }
    return buckets;
  }

  private static Buckets percentiles(
      ServiceInput input, JsonNode latency, double reads, DoubleUnaryOperator seconds) {
    double least = latency.path("min").asDouble();
    double most = latency.path("max").asDouble();
    NavigableMap<Double, Double> values = rising(input, latency.path("percentile"));
    // fio 2 pads the list with "0.00": 0.
    values.remove(0.0);
    values.put(100.0, most);
    Buckets buckets = new Buckets(input);
    buckets.addPercentile(0, seconds.applyAsDouble(least), 0);
    // A percentile is the middle of a bin, which may lie outside the measured range.
    values.replaceAll(
        (percent, value) -> seconds.applyAsDouble(Math.max(least, Math.min(most, value))));
    values.forEach((percent, value) -> buckets.addPercentile(0, value, reads * percent / 100));
    return buckets;
  }

  private static NavigableMap<Double, Double> rising(ServiceInput input, JsonNode numbers) {
    NavigableMap<Double, Double> sorted = new TreeMap<>();
    for (Map.Entry<String, JsonNode> entry : numbers.properties()) {
      double value = entry.getValue().asDouble(-1);
      if (!NUMBER.matcher(entry.getKey()).matches() || value < 0) {
        throw input.error(
            "%s is no percentile or bin of fio; give the file as fio wrote it",
            quote(entry.getKey() + ": " + entry.getValue()));
      }
      sorted.put(Double.parseDouble(entry.getKey()), value);
    }
    return sorted;
  }
}
