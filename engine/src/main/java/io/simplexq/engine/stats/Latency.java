package io.simplexq.engine.stats;

import io.simplexq.model.system.Percentiles;
import java.util.List;

/**
 * A summary of latencies, in seconds.
 *
 * @param ci95 the half-width of the mean's 95 % interval
 * @param curve the latency at rising percentiles, as far as the count supports them
 */
public record Latency(
    long count, double mean, double ci95, Percentiles percentiles, List<Quantile> curve) {
  /** The interval's half-width as a share of the mean. */
  public double relativeInterval() {
    return ci95 == 0 ? 0 : ci95 / mean;
  }

  /** The latency that a share of the requests did not exceed. */
  public record Quantile(double share, double seconds) {}
}
