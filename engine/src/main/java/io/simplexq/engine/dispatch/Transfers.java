package io.simplexq.engine.dispatch;

import io.simplexq.model.deployment.CancelMode;
import io.simplexq.model.deployment.Topology;

/**
 * Counts, by node, the blocks that cross its host's link. Clients are on other hosts. It counts
 * nothing where the hosts are not known.
 */
public final class Transfers {
  private final Topology topology;
  private final long[] blocksIn;
  private final long[] blocksOut;

  Transfers(Topology topology) {
    this.topology = topology;
    this.blocksIn = new long[topology.nodes()];
    this.blocksOut = new long[topology.nodes()];
  }

  public long[] blocksIn() {
    return blocksIn.clone();
  }

  public long[] blocksOut() {
    return blocksOut.clone();
  }

  void add(Round round) {
    if (!topology.hasHosts()) {
      return;
    }
    int peer = round.operation().peerNode();
    boolean servesEveryCopy =
        round.writes() || round.operation().context.cancel() == CancelMode.NONE;
    for (int place = 0; place < round.places(); place++) {
      int node = round.node(place);
      boolean moved = round.hasReplied(place) || (servesEveryCopy && round.hasCopy(place));
      if (moved && (peer < 0 || topology.hostOf(peer) != topology.hostOf(node))) {
        (round.writes() ? blocksIn : blocksOut)[node]++;
        if (peer >= 0) {
          (round.writes() ? blocksOut : blocksIn)[peer]++;
        }
      }
    }
  }
}
