package io.simplexq.emulator.client;

import io.simplexq.emulator.disk.Identity;
import io.simplexq.emulator.failure.FailureException;
import io.simplexq.model.text.BadInputException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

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
            Addresses.describe(twin.address())
                + " and "
                + Addresses.describe(node.address())
                + " are the same node; list each node once");
      }
    }
    List<Identity> identities =
        connected.stream().map(node -> node.welcome().identity()).filter(Objects::nonNull).toList();
    Optional<Identity> usual =
        identities.stream()
            .max(
                Comparator.comparingLong(
                    one ->
                        identities.stream()
                            .filter(other -> other.cluster().equals(one.cluster()))
                            .count()));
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
