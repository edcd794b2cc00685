package io.simplexq.engine.stats;

import static java.util.Objects.requireNonNull;

import io.simplexq.model.system.Percentiles;
import org.jspecify.annotations.Nullable;

/**
 * What became of one class's requests.
 *
 * @param latency of those that completed; null if none did
 * @param percentilesOfAll with each request that did not complete counted as infinitely slow
 * @param added null unless they ran on both clocks
 */
public record ClassSummary(
    @Nullable Latency latency,
    @Nullable Percentiles percentilesOfAll,
    @Nullable AddedTime added,
    long failed,
    long corrupt,
    long unfinished) {
  public static final ClassSummary EMPTY = new ClassSummary(null, null, null, 0, 0, 0);

  /** Past this share of failures, the latencies of the rest no longer describe the class. */
  private static final double NEGLIGIBLE_FAILURES = 0.01;

  public long requests() {
    return (latency == null ? 0 : latency.count()) + failed + corrupt + unfinished;
  }

  /** The share that gave no data, or wrong data. */
  public double failedShare() {
    return (double) (failed + corrupt) / Math.max(1, requests());
  }

  public boolean failedOften() {
    return failedShare() > NEGLIGIBLE_FAILURES;
  }

  /**
   * A figure of a class that has a latency. Failures count in a percentile; a mean has no place for
   * them.
   */
  public double ofAll(Statistic statistic) {
    return statistic.of(requireNonNull(latency).mean(), percentilesOfAll).orElseThrow();
  }
}
