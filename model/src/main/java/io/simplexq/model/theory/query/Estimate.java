package io.simplexq.model.theory.query;

import io.simplexq.model.system.Kind;
import io.simplexq.model.system.Percentiles;
import io.simplexq.model.system.Prediction;
import io.simplexq.model.theory.queue.Mg1;
import io.simplexq.model.theory.queue.Mixture;
import io.simplexq.model.theory.queue.Quantiles;
import org.jspecify.annotations.Nullable;

/** A model's numbers, before they have a name and a kind. */
public record Estimate(double mean, @Nullable Percentiles percentiles) {
  public static Estimate of(double mean) {
    return new Estimate(mean, null);
  }

  /** M/G/1 queues have percentiles if each is stable, even where their mean is infinite. */
  public static Estimate of(Mixture<Mg1> queues) {
    double mean = queues.average(Mg1::meanLatency);
    if (!queues.parts().allMatch(Mg1::isStable)) {
      return of(mean);
    }
    double typicalSeconds = queues.average(Mg1::typicalSeconds);
    return new Estimate(mean, Quantiles.of(queues.tail(queue -> queue::tail), typicalSeconds));
  }

  public static Estimate of(Mg1 queue) {
    return of(new Mixture<Mg1>().add(queue, 1));
  }

  /** With the time that the system adds to each request. */
  public Prediction prediction(String model, Kind kind, double overhead) {
    Percentiles at = percentiles;
    if (at != null) {
      at =
          new Percentiles(
              at.p50() + overhead, at.p90() + overhead, at.p99() + overhead, at.p999() + overhead);
    }
    return new Prediction(model, kind, mean + overhead, at);
  }
}
