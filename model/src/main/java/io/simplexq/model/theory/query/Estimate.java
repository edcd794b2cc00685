package io.simplexq.model.theory.query;

import io.simplexq.model.system.Kind;
import io.simplexq.model.system.Percentiles;
import io.simplexq.model.system.Prediction;
import io.simplexq.model.theory.queue.Mg1;
import io.simplexq.model.theory.queue.QueueMix;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * A model's numbers, before they have a name and a kind.
 *
 * @param percentiles worked out only on demand, given the kind
 */
public record Estimate(double mean, Function<Kind, Optional<Percentiles>> percentiles) {
  public static Estimate of(double mean) {
    return new Estimate(mean, kind -> Optional.empty());
  }

  public Prediction prediction(String model, Kind kind) {
    return new Prediction(model, kind, mean, percentiles.apply(kind).orElse(null));
  }

  /** With percentiles, whatever the kind. */
  public static Estimate of(double mean, Supplier<Optional<Percentiles>> percentiles) {
    return new Estimate(mean, kind -> percentiles.get());
  }

  /** M/G/1 queues give percentiles where they are the truth. */
  public static Estimate of(QueueMix queues) {
    return new Estimate(
        queues.meanLatency(), kind -> kind == Kind.EXACT ? queues.percentiles() : Optional.empty());
  }

  public static Estimate of(Mg1 queue) {
    return of(new QueueMix().add(queue, 1));
  }
}
