package io.simplexq.emulator.fleet;

import java.net.InetSocketAddress;
import java.util.List;

/** A supply of nodes. Thread-safe. */
public interface Fleet extends AutoCloseable {
  /** Where the nodes are now. A fleet that owns them first starts as many as it lacks. */
  List<InetSocketAddress> addresses(int wanted);

  /** Kills a node outright, and says so, if this fleet can. */
  default boolean kill(InetSocketAddress address) {
    return false;
  }

  /** Such as "7 node processes". */
  String describe(int nodes);

  @Override
  default void close() {}
}
