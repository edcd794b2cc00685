package io.simplexq.engine.traffic;

import static java.util.Objects.requireNonNull;

import io.simplexq.engine.dispatch.Arrival;
import io.simplexq.engine.experiment.Stage;
import io.simplexq.engine.experiment.Trace;
import io.simplexq.engine.experiment.TraceLoad;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.text.Times;
import org.jspecify.annotations.Nullable;

/** A trace's reads. Its most popular key is whichever symbol is hot. */
final class TraceArrivals implements ArrivalStream {
  private final Trace.Replay replay;
  private final double speed;
  private final SymbolKeys keys;
  private @Nullable Deployment deployment;
  private long nextNanos;

  TraceArrivals(TraceLoad load, SymbolKeys keys) {
    this.replay = load.trace().replay();
    this.speed = load.speed();
    this.keys = keys;
    step();
  }

  @Override
  public void begin(Stage stage, long atNanos) {
    deployment = stage.deployment();
  }

  @Override
  public long nextNanos() {
    return nextNanos;
  }

  @Override
  public Arrival take() {
    int hotSymbol = requireNonNull(deployment).stripe().hotSymbol();
    int symbol = replay.symbol();
    Arrival arrival =
        keys.next(
            deployment, symbol == 0 ? hotSymbol : symbol == hotSymbol ? 0 : symbol, nextNanos);
    step();
    return arrival;
  }

  @Override
  public void close() {
    replay.close();
  }

  private void step() {
    nextNanos = replay.next() ? (long) (replay.nanos() / speed) : Times.NEVER;
  }
}
