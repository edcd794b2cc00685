package io.simplexq.emulator.store;

import io.simplexq.emulator.disk.Manifest;
import io.simplexq.emulator.failure.FailureException;
import io.simplexq.emulator.wire.Token;
import io.simplexq.model.code.Code;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.util.List;

/** A dataset that the nodes hold, and when it was put. */
public record ListedDataset(Manifest manifest, Instant putAt) {
  /** Asks the nodes, and does not wait long for a slow one. It fails if no member answers. */
  public static List<ListedDataset> on(List<InetSocketAddress> addresses, Code code, Token token) {
    try (StoreCluster cluster = StoreCluster.forListing(addresses, code, token)) {
      if (cluster.placed().isEmpty() && !cluster.failures().isEmpty()) {
        throw new FailureException(String.join("\n", cluster.failures()));
      }
      return new Catalog(cluster)
          .datasets().stream()
              .map(manifest -> new ListedDataset(manifest, Catalog.putAt(manifest)))
              .toList();
    }
  }
}
