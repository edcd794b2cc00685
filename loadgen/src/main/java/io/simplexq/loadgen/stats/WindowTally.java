package io.simplexq.loadgen.stats;

import io.simplexq.loadgen.engine.Outcome;
import io.simplexq.loadgen.engine.Request;
import io.simplexq.model.text.Times;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** Gathers the requests of one {@link Window}. There are many of these, so p90 has two digits. */
public final class WindowTally {
  private static final class Latencies {
    final Histogram histogram = new Histogram(2);
    double sumNanos;

    Window.@Nullable Spread spread() {
      long count = histogram.getTotalCount();
      return count == 0
          ? null
          : new Window.Spread(
              count,
              sumNanos / count / 1e9,
              count < Statistic.P90.fewestRequests()
                  ? Double.NaN
                  : Times.toSeconds(histogram.getValueAtPercentile(90)));
    }
  }

  private final Latencies hot = new Latencies();
  private final Latencies cold = new Latencies();
  private long failed;

  public void add(Request request) {
    if (request.outcome() == Outcome.OK) {
      Latencies latencies = request.isHot() ? hot : cold;
      latencies.histogram.recordValue(Math.max(0, request.latencyNanos()));
      latencies.sumNanos += (double) request.latencyNanos();
    } else if (request.outcome() != Outcome.UNFINISHED) {
      failed++;
    }
  }

  public Window summary(double startSeconds, double seconds) {
    return new Window(startSeconds, seconds, hot.spread(), cold.spread(), failed);
  }
}
