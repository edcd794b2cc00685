package io.simplexq.loadgen.traffic;

import io.simplexq.loadgen.engine.Request;
import io.simplexq.loadgen.experiment.Stage;

/**
 * What a {@link Playback} plays to. Instants count from the start of the warm-up, and never fall.
 */
public interface Audience {
  /** A stage starts. Its index is {@link Request#WARM_UP} for the warm-up. */
  void begin(Stage stage, int index, long atNanos);

  void arrive(int symbol, long atNanos);

  void setDown(int node, boolean down, long atNanos);

  void setSlowdown(int node, double factor, long atNanos);
}
