package io.simplexq.emulator.client;

import io.simplexq.emulator.disk.Identity;
import io.simplexq.emulator.failure.FailureException;
import io.simplexq.model.code.Code;
import io.simplexq.model.text.BadInputException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.IntPredicate;

/** What the identities that nodes remember say of their cluster and their places. */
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
      if (usual.isPresent() && isForeign(node, usual.get().cluster())) {
        throw new FailureException(
            "node "
                + Addresses.describe(node.address())
                + " belongs to another cluster; take it out of --nodes, or give it an empty"
                + " --data-dir");
      }
    }
    return usual;
  }

  public static boolean isForeign(RemoteNode node, UUID cluster) {
    Identity identity = node.welcome().identity();
    return identity != null && !identity.cluster().equals(cluster);
  }

  /** The place in a code that a node remembers having, or -1. */
  public static int rememberedPlace(RemoteNode node, Code code) {
    Identity identity = node.welcome().identity();
    return identity != null && identity.code().equals(code) ? identity.node() : -1;
  }

  /** By place, the nodes that remember a vacant one. Of two that remember the same, the first. */
  public static <N> Map<Integer, N> byRememberedPlace(
      List<N> nodes, Function<N, RemoteNode> remote, Code code, IntPredicate isVacant) {
    Map<Integer, N> seated = new TreeMap<>();
    for (N node : nodes) {
      int place = rememberedPlace(remote.apply(node), code);
      if (place >= 0 && isVacant.test(place)) {
        seated.putIfAbsent(place, node);
      }
    }
    return seated;
  }
}
