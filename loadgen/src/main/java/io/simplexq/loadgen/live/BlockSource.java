package io.simplexq.loadgen.live;

import io.simplexq.emulator.client.NodeConnection;
import io.simplexq.emulator.disk.BlockAddress;
import java.net.InetSocketAddress;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The data that an experiment reads. */
interface BlockSource {
  int stripes();

  int blockBytes();

  /** Whether decoded bytes are the original's. */
  boolean matches(int stripe, int symbol, byte[] decoded);

  /** The original, for writing it again. A dataset is never written. */
  default byte[] symbol(int stripe, int symbol) {
    throw new UnsupportedOperationException("a dataset is only read");
  }

  /** The first block of the stored version that the nodes serve, or null if blocks are loaded. */
  @Nullable BlockAddress stored();

  /** The number by which a node knows the block at one place of a stripe. */
  default int blockNumber(int stripe, int place) {
    return stripe;
  }

  /** Gives a node its blocks, and waits until it has them. */
  default void load(NodeConnection connection, int node) {}

  /** Gives returning nodes their stored blocks, and waits. Returns what stood in the way. */
  default List<String> repair(
      List<InetSocketAddress> addresses, List<InetSocketAddress> returning) {
    return List.of();
  }
}
