package io.simplexq.loadgen.traffic;

import io.simplexq.loadgen.experiment.Stage;
import io.simplexq.model.text.Times;

/** A stream of requests, each at its intended instant, whatever became of the ones before. */
interface Arrivals extends AutoCloseable {
  void begin(Stage stage, long atNanos);

  /** The instant of the next arrival, or {@link Times#NEVER}. */
  long nextNanos();

  /** Moves past the next arrival, and returns its symbol. */
  int take();

  @Override
  default void close() {}
}
