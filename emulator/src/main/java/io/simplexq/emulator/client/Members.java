package io.simplexq.emulator.client;

import io.netty.channel.EventLoop;
import io.simplexq.emulator.disk.Identity;
import io.simplexq.emulator.failure.FailureException;
import io.simplexq.emulator.wire.Link;
import io.simplexq.emulator.wire.Token;
import io.simplexq.model.code.Code;
import io.simplexq.model.text.BadInputException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;

/**
 * The nodes that answered at some addresses.
 *
 * @param failures for each address that did not, a sentence that names it and says why
 */
public record Members(List<NodeConnection> connected, List<String> failures) {
  /** Tries all the addresses at once, and waits. Not to be called on the loop. */
  public static Members connect(
      EventLoop loop, List<InetSocketAddress> addresses, Link.Purpose purpose, Token token) {
    List<CompletableFuture<NodeConnection>> attempts =
        addresses.stream()
            .map(address -> NodeConnection.open(loop, address, purpose, token))
            .toList();
    Members members = new Members(new ArrayList<>(), new ArrayList<>());
    for (CompletableFuture<NodeConnection> attempt : attempts) {
      try {
        members.connected.add(FailureException.await(attempt));
      } catch (FailureException e) {
        members.failures.add(FailureException.describe(e));
      }
    }
    return members;
  }

  public void requireAll() {
    if (!failures.isEmpty()) {
      throw new FailureException(String.join("\n", failures));
    }
  }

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

  public void close() {
    connected.forEach(NodeConnection::close);
  }
}
