package io.simplexq.emulator.client;

import io.simplexq.emulator.disk.Identity;
import io.simplexq.emulator.failure.FailureException;
import io.simplexq.model.text.BadInputException;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;

/** What the identities that nodes remember say of their cluster. */
public final class Membership {
  private Membership() {}

  /** The identity of one member of the cluster that most belong to. A foreign node is refused. */
  public static Optional<Identity> clusterOf(List<? extends RemoteNode> connected) {
    Map<Long, RemoteNode> byInstance = new HashMap<>();
    for (RemoteNode node : connected) {
      RemoteNode twin = byInstance.put(node.welcome().instance(), node);
      if (twin != null) {
        throw new BadInputException(
            "%s and %s are the same node; list each node once"
                .formatted(Addresses.describe(twin.address()), Addresses.describe(node.address())));
      }
    }
    List<Identity> identities =
        connected.stream().map(node -> node.welcome().identity()).filter(Objects::nonNull).toList();
    List<UUID> clusters = identities.stream().map(Identity::cluster).toList();
    Optional<Identity> usual =
        identities.stream()
            .max(Comparator.comparing(one -> Collections.frequency(clusters, one.cluster())));
    for (RemoteNode node : connected) {
      if (usual.isPresent() && node.isForeignTo(usual.get().cluster())) {
        throw new FailureException(foreign(node));
      }
    }
    return usual;
  }

  /** What to tell the user of a node of another cluster. */
  public static String foreign(RemoteNode node) {
    return "node "
        + Addresses.describe(node.address())
        + " belongs to another cluster; take it out of --nodes, or give it an empty --data-dir";
  }
}
