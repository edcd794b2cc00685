package io.simplexq.model.theory.queue;

import io.simplexq.model.system.Percentiles;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;

/** Requests that each go through one of several M/G/1 queues. */
public final class QueueMix {
  private final Map<Mg1, Double> shares = new LinkedHashMap<>();

  /** Sends a share of the requests to a queue. The shares must come to 1. */
  public QueueMix add(Mg1 queue, double share) {
    if (share > 0) {
      shares.merge(queue, share, Double::sum);
    }
    return this;
  }

  public double meanLatency() {
    return average(Mg1::meanLatency);
  }

  public boolean isStable() {
    return shares.keySet().stream().allMatch(Mg1::isStable);
  }

  /** The percentiles, if every queue is stable. They are finite even where the mean is not. */
  public Optional<Percentiles> percentiles() {
    if (!isStable()) {
      return Optional.empty();
    }
    return Optional.of(Quantiles.ofMix(shares, queue -> queue::tail, average(Mg1::typicalSeconds)));
  }

  /** The least time whose tail is at most {@code p}, where every queue is stable. */
  public double inverseTail(double p) {
    return Quantiles.invert(
        Quantiles.mix(shares, queue -> queue::tail), p, average(Mg1::typicalSeconds));
  }

  private double average(ToDoubleFunction<Mg1> value) {
    double sum = 0;
    for (Map.Entry<Mg1, Double> share : shares.entrySet()) {
      sum += share.getValue() * value.applyAsDouble(share.getKey());
    }
    return sum;
  }
}
