package io.simplexq.engine.stats;

import io.simplexq.model.system.Percentiles;
import io.simplexq.model.system.Prediction;
import java.util.Locale;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** A figure that sums up latencies. */
public enum Statistic {
  // A percentile q takes 3 / (1 − q) requests: with fewer, over one run in twenty sees none beyond
  // it.
  MEAN(30),
  P50(6),
  P90(30),
  P99(300),
  P999(3000);

  private final int fewestRequests;

  Statistic(int fewestRequests) {
    this.fewestRequests = fewestRequests;
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** The number of requests below which a run does not tell this figure. */
  public int fewestRequests() {
    return fewestRequests;
  }

  public boolean isKnownFrom(Latency latency) {
    return latency.count() >= fewestRequests;
  }

  public double of(Latency latency) {
    return of(latency.mean(), latency.percentiles()).orElseThrow();
  }

  public OptionalDouble of(Prediction prediction) {
    return of(prediction.mean(), prediction.percentiles());
  }

  OptionalDouble of(double mean, @Nullable Percentiles percentiles) {
    if (percentiles == null) {
      return this == MEAN ? OptionalDouble.of(mean) : OptionalDouble.empty();
    }
    return OptionalDouble.of(
        switch (this) {
          case MEAN -> mean;
          case P50 -> percentiles.p50();
          case P90 -> percentiles.p90();
          case P99 -> percentiles.p99();
          case P999 -> percentiles.p999();
        });
  }
}
