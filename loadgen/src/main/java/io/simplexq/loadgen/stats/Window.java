package io.simplexq.loadgen.stats;

import org.jspecify.annotations.Nullable;

/** The requests that arrived in a short stretch of time. A class that had none has null. */
public record Window(
    double startSeconds, double seconds, @Nullable Spread hot, @Nullable Spread cold, long failed) {
  /** The latencies of one class, in seconds. The p90 is NaN where there are too few to tell it. */
  public record Spread(long count, double mean, double p90) {}

  public @Nullable Spread spread(RequestClass type) {
    return type == RequestClass.HOT ? hot : cold;
  }
}
