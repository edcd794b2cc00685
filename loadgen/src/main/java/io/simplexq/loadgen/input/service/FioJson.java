package io.simplexq.loadgen.input.service;

import static io.simplexq.model.text.BadInputException.quote;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.simplexq.loadgen.input.table.TimeUnits;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * fio's {@code json} and {@code json+}: the completion latencies of a job's reads, as percentiles
 * or, in {@code json+}, as bins.
 */
final class FioJson {
  private static final Pattern VERSION = Pattern.compile(".*\"fio version\"\\s*:");
  private static final Pattern DOCUMENT = Pattern.compile("\\{\\s*+\"fio version\"");
  private static final Pattern NUMBER = Pattern.compile("\\d{1,18}(?:\\.\\d+)?");

  /** A bin's key is its middle, and it is at most 1/64 of that wide. */
  private static final double BIN_HALF_WIDTH = 1.0 / 128;

  private FioJson() {}

  static boolean matches(ServiceInput input) {
    return input.head().has(VERSION);
  }

  static void read(ServiceInput input, TimeHistogram histogram) {
    input.refuseWhere();
    JsonNode result = lastResult(input);
    FioJobs jobs = FioJobs.choose(input, result);
    List<Buckets> coarse = new ArrayList<>();
    for (JsonNode job : jobs.chosen()) {
      JsonNode read = job.path("read");
      // With lat_percentiles=1, the percentiles may be those of the total latency alone.
      String key =
          Stream.of("clat_ns", "lat_ns", "clat", "lat")
              .filter(
                  name ->
                      read.path(name).has("percentile")
                          && read.path(name).path("mean").asDouble() > 0)
              .findFirst()
              .orElseThrow(
                  () ->
                      input.error(
                          "the job has no percentiles of its reads' latency; run fio with"
                              + " --clat_percentiles=1, and without --gtod_reduce or"
                              + " --disable_clat"));
      boolean inNanos = key.endsWith("_ns");
      double unitSeconds =
          input.unitSeconds("fio's " + key, TimeUnits.named(inNanos ? "ns" : "us"));
      JsonNode latency = read.path(key);
      double meanSeconds = latency.path("mean").asDouble() * unitSeconds;
      // The bins of fio 2 are keyed by their index, so its percentiles are used.
      if (inNanos && !latency.path("bins").isEmpty()) {
        bins(input, latency, unitSeconds).addAsPoints(histogram, meanSeconds);
      } else {
        Buckets buckets = percentiles(input, latency, FioJobs.reads(job), unitSeconds);
        buckets.addSpread(histogram, meanSeconds);
        coarse.add(buckets);
      }
    }
    if (!coarse.isEmpty()) {
      input.note(
          "The file lists only percentiles, so the times between them are approximate, and the mean"
              + " is the one that it states; --output-format=json+ keeps them all.");
    }
    FioLatencyLog.warnOfQueueing(input, jobs.depth());
  }

  /** fio may print notes and other formats around its JSON, and with --status-interval, several. */
  private static JsonNode lastResult(ServiceInput input) {
    StringBuilder text = new StringBuilder();
    input.forEachLine((line, number) -> text.append(line).append('\n'));
    List<Integer> starts = DOCUMENT.matcher(text).results().map(MatchResult::start).toList();
    int start = starts.isEmpty() ? Math.max(0, text.indexOf("{")) : starts.get(starts.size() - 1);
    if (starts.size() > 1) {
      input.note("The file holds " + starts.size() + " results of fio, and the last was read.");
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

  private static Buckets bins(ServiceInput input, JsonNode latency, double unitSeconds) {
    Buckets buckets = new Buckets(input);
    rising(input, latency.path("bins"))
        .forEach(
            (middle, count) -> {
              double seconds = middle * unitSeconds;
              buckets.add(0, seconds * (1 - BIN_HALF_WIDTH), seconds * (1 + BIN_HALF_WIDTH), count);
            });
    return buckets;
  }

  private static Buckets percentiles(
      ServiceInput input, JsonNode latency, double reads, double unitSeconds) {
    double least = latency.path("min").asDouble();
    double most = latency.path("max").asDouble();
    NavigableMap<Double, Double> values = rising(input, latency.path("percentile"));
    // fio 2 pads the list with "0.00": 0.
    values.remove(0.0);
    values.put(100.0, most);
    Buckets buckets = new Buckets(input);
    buckets.add(0, least * unitSeconds, least * unitSeconds, 0);
    // A percentile is the middle of a bin, which may lie outside the measured range.
    values.forEach(
        (percent, value) ->
            buckets.addCumulative(
                0, Math.max(least, Math.min(most, value)) * unitSeconds, reads * percent / 100));
    return buckets;
  }

  private static NavigableMap<Double, Double> rising(ServiceInput input, JsonNode numbers) {
    NavigableMap<Double, Double> sorted = new TreeMap<>();
    for (Map.Entry<String, JsonNode> entry : numbers.properties()) {
      double value = entry.getValue().asDouble(-1);
      if (!NUMBER.matcher(entry.getKey()).matches() || value < 0) {
        throw input.error(
            quote(entry.getKey() + ": " + entry.getValue())
                + " is no percentile or bin of fio; give the file as fio wrote it");
      }
      sorted.put(Double.parseDouble(entry.getKey()), value);
    }
    return sorted;
  }
}
