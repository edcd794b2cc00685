package io.simplexq.engine.stats;

import io.simplexq.model.system.Percentiles;
import io.simplexq.model.text.Times;
import java.util.List;
import java.util.stream.IntStream;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** Gathers latencies. The mean is exact, and percentiles are good to three digits. */
public final class LatencyTally {
  private static final int CURVE_POINTS_PER_DECADE = 8;

  private final Histogram histogram = new Histogram(3);
  private final BatchMeans means = new BatchMeans();

  public void add(long nanos) {
    histogram.recordValue(Math.max(0, nanos));
    means.add((double) nanos);
  }

  /** Null if nothing was added. */
  public @Nullable Latency summary() {
    long count = histogram.getTotalCount();
    if (count == 0) {
      return null;
    }
    List<Latency.Quantile> curve =
        IntStream.rangeClosed(
                1, (int) (CURVE_POINTS_PER_DECADE * Math.min(5, Math.log10(count / 5.0))))
            .mapToDouble(step -> 1 - Math.pow(10, -step / (double) CURVE_POINTS_PER_DECADE))
            .mapToObj(share -> new Latency.Quantile(share, seconds(share)))
            .toList();

    return new Latency(count, means.mean() / 1e9, means.halfWidth95() / 1e9, percentiles(0), curve);
  }

  /** The percentiles, if so many more requests never ended. */
  Percentiles percentiles(long endless) {
    double stretch = 1 + (double) endless / histogram.getTotalCount();
    return new Percentiles(
        seconds(0.5 * stretch),
        seconds(0.9 * stretch),
        seconds(0.99 * stretch),
        seconds(0.999 * stretch));
  }

  private double seconds(double share) {
    return share > 1
        ? Double.POSITIVE_INFINITY
        : Times.toSeconds(
            histogram.medianEquivalentValue(histogram.getValueAtPercentile(100 * share)));
  }
}
