package io.simplexq.loadgen.live;

import io.simplexq.emulator.client.Addresses;
import io.simplexq.emulator.fleet.Fleet;
import io.simplexq.emulator.fleet.InProcessFleet;
import io.simplexq.emulator.fleet.ProcessFleet;
import io.simplexq.emulator.fleet.RemoteFleet;
import io.simplexq.emulator.wire.Token;
import org.jspecify.annotations.Nullable;

/**
 * How a live cluster is set up.
 *
 * @param nodes null for nodes that the generator starts itself
 * @param stamped false for {@code --timing raw}
 * @param dataset the stored data to read, or null for blocks that the generator makes up
 */
public record LiveOptions(
    @Nullable Addresses nodes,
    boolean inProcess,
    boolean stamped,
    int blockBytes,
    @Nullable String dataset,
    Token token) {
  public static final int MAX_NODES = 32;
  public static final int MAX_NODES_IN_PROCESS = 200;

  /** A little more than it takes to wake a thread. */
  private static final long SPIN_NANOS = 60_000;

  /** Spinning pays only where the generator and the nodes are two threads with a core each. */
  long spinNanos() {
    return inProcess && Runtime.getRuntime().availableProcessors() > 1 ? SPIN_NANOS : 0;
  }

  Fleet newFleet() {
    return nodes != null
        ? new RemoteFleet(nodes)
        : inProcess ? new InProcessFleet(token, spinNanos()) : new ProcessFleet();
  }
}
