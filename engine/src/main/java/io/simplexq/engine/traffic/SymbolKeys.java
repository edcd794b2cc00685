package io.simplexq.engine.traffic;

import io.simplexq.engine.dispatch.Arrival;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.deployment.KeyedRandom;
import java.util.stream.IntStream;

/**
 * Gives each symbol's requests their random keys in turn, so that no symbol's traffic changes
 * another's draws.
 */
public final class SymbolKeys {
  private final long[] keys;
  private final long[] arrivals;

  public SymbolKeys(long seed, int symbols) {
    keys = IntStream.range(0, symbols).mapToLong(symbol -> KeyedRandom.key(seed, symbol)).toArray();
    arrivals = new long[symbols];
  }

  /** The next read of a symbol. The stripes lie on the same nodes, so it reads any. */
  public Arrival next(Deployment deployment, int symbol, long atNanos) {
    long key = KeyedRandom.key(keys[symbol], arrivals[symbol]++);
    return new Arrival(atNanos, deployment.classOf(symbol), key >>> 1, symbol, key);
  }
}
