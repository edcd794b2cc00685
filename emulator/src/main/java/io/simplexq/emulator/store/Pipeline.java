package io.simplexq.emulator.store;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;

/** Keeps a few reads or writes in flight, so that the network is busy while memory stays flat. */
final class Pipeline<T> {
  private static final int BYTES_IN_FLIGHT = 8 << 20;

  private final Deque<T> inFlight = new ArrayDeque<>();
  private final int depth;
  private final Consumer<T> complete;

  /** Has {@code complete} wait for each item, in order and on the caller's thread. */
  Pipeline(long bytesPerItem, Consumer<T> complete) {
    this.depth = (int) Math.max(1, Math.min(64, BYTES_IN_FLIGHT / bytesPerItem));
    this.complete = complete;
  }

  void add(T started) {
    inFlight.add(started);
    if (inFlight.size() > depth) {
      complete.accept(inFlight.remove());
    }
  }

  void finish() {
    while (!inFlight.isEmpty()) {
      complete.accept(inFlight.remove());
    }
  }
}
