package io.simplexq.loadgen.input.service;

import io.simplexq.model.text.Numbers;
import io.simplexq.model.text.Times;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Times that are known only by the bucket that holds them. They are put at the same mean share of
 * every bucket's width: the share that gives the mean which the file states.
 */
final class Buckets {
  private static final int MAX_BUCKETS = 100_000;
  private static final int POINTS_IN_A_WIDE_BUCKET = 16;

  /** The mean share of times that are uniform on a log scale, in a bucket from x to 2x. */
  private static final double LOG_UNIFORM_SHARE = 1 / Math.log(2) - 1;

  private record TimeBucket(long line, double fromSeconds, double toSeconds, double count) {}

  private final ServiceInput input;
  private final List<TimeBucket> buckets = new ArrayList<>();
  private double topSeconds;
  private double count;
  private boolean lastIsOpen;

  Buckets(ServiceInput input) {
    this.input = input;
  }

  /** Adds a bucket. If {@code toSeconds} is infinite, it must be the last. */
  void add(long line, double fromSeconds, double toSeconds, double times) {
    if (!(fromSeconds >= 0 && toSeconds >= fromSeconds && times >= 0)) {
      throw input.error(
          line,
          "values and whole counts must rise from row to row; keep one histogram in the file");
    }
    if (buckets.size() == MAX_BUCKETS) {
      throw input.error(line, "the limit is " + MAX_BUCKETS + " buckets; export fewer");
    }
    if (times > 0) {
      lastIsOpen = Double.isInfinite(toSeconds);
      buckets.add(
          new TimeBucket(line, fromSeconds, lastIsOpen ? 2 * fromSeconds : toSeconds, times));
    }
    topSeconds = toSeconds;
    count += times;
  }

  /** Adds the bucket above the last one, given how many times are at most {@code toSeconds}. */
  void addCumulative(long line, double toSeconds, double timesSoFar) {
    add(line, topSeconds, toSeconds, timesSoFar - count);
  }

  double count() {
    return count;
  }

  /** For narrow buckets: the times of each are one value, halfway if no mean is stated. */
  void addAsPoints(TimeHistogram histogram, @Nullable Double meanSeconds) {
    addTo(histogram, meanSeconds == null ? 0.5 : shareFor(meanSeconds), 1);
  }

  /** For wide buckets: the times of each are spread over it. */
  void addSpread(TimeHistogram histogram, @Nullable Double meanSeconds) {
    if (meanSeconds != null && lastIsOpen && meanSeconds > meanAt(1)) {
      double missingSeconds = (meanSeconds - meanAt(1)) * count;
      TimeBucket open = buckets.remove(buckets.size() - 1);
      double seconds = open.toSeconds() + missingSeconds / open.count();
      buckets.add(new TimeBucket(open.line(), seconds, seconds, open.count()));
    }
    if (meanSeconds != null && (meanSeconds < 0.99 * meanAt(0) || meanSeconds > 1.01 * meanAt(1))) {
      input.note(
          "The stated mean of "
              + Times.format(meanSeconds)
              + " does not fit the buckets; the nearest that does was taken.");
    }
    addTo(
        histogram,
        meanSeconds == null ? LOG_UNIFORM_SHARE : shareFor(meanSeconds),
        POINTS_IN_A_WIDE_BUCKET);
  }

  /** Notes how coarse the buckets of some histograms are, by the one at the 99th percentile. */
  static void noteCoarseness(ServiceInput input, List<Buckets> histograms, boolean meanIsStated) {
    List<TimeBucket> all =
        histograms.stream()
            .flatMap(each -> each.buckets.stream())
            .sorted(Comparator.comparingDouble(TimeBucket::toSeconds))
            .toList();
    if (all.isEmpty()) {
      return;
    }
    double total = all.stream().mapToDouble(TimeBucket::count).sum();
    input.note(
        "The file holds only buckets, so percentiles are as coarse as they: the median is "
            + range(all, 0.5 * total)
            + ", and p99 "
            + range(all, 0.99 * total)
            + (meanIsStated
                ? ". The mean is the one that the file states."
                : ". The mean is an estimate."));
    double open =
        histograms.stream()
            .filter(each -> each.lastIsOpen)
            .mapToDouble(each -> each.buckets.get(each.buckets.size() - 1).count())
            .sum();
    if (open > 0) {
      input.note(
          Numbers.format(100 * open / total, 2)
              + " % of the times are above the last bound, so that part of the tail is a guess;"
              + " record with higher buckets.");
    }
  }

  private static String range(List<TimeBucket> rising, double rank) {
    int index = 0;
    double counted = rising.get(0).count();
    while (counted < rank && index + 1 < rising.size()) {
      counted += rising.get(++index).count();
    }
    TimeBucket bucket = rising.get(index);
    return "between "
        + Times.format(bucket.fromSeconds())
        + " and "
        + Times.format(bucket.toSeconds());
  }

  private double meanAt(double share) {
    return buckets.stream().mapToDouble(bucket -> at(bucket, share) * bucket.count()).sum() / count;
  }

  private double shareFor(double meanSeconds) {
    double low = meanAt(0);
    double high = meanAt(1);
    return high > low
        ? Math.max(Double.MIN_NORMAL, Math.min(1, (meanSeconds - low) / (high - low)))
        : 0.5;
  }

  /**
   * With u uniform, u^(1/share - 1) has the mean {@code share}. Each point is its mean over one of
   * so many equal slices of u.
   */
  private void addTo(TimeHistogram histogram, double share, int points) {
    for (int i = 0; i < points; i++) {
      double slice =
          Math.pow((i + 1.0) / points, 1 / share) - Math.pow((double) i / points, 1 / share);
      for (TimeBucket bucket : buckets) {
        histogram.add(
            bucket.line(),
            at(bucket, Math.min(1, share * points * slice)),
            bucket.count() / points);
      }
    }
  }

  private static double at(TimeBucket bucket, double share) {
    return (1 - share) * bucket.fromSeconds() + share * bucket.toSeconds();
  }
}
