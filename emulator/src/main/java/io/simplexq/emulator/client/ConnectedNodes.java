package io.simplexq.emulator.client;

import io.netty.channel.EventLoop;
import io.simplexq.emulator.failure.FailureException;
import io.simplexq.emulator.wire.Link;
import io.simplexq.emulator.wire.Token;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * The nodes that answered at some addresses.
 *
 * @param failures for each address that did not, a sentence that names it and says why
 */
public record ConnectedNodes(List<NodeConnection> connected, List<String> failures) {
  /** Tries all the addresses at once, and waits. Not to be called on the loop. */
  public static ConnectedNodes connect(
      EventLoop loop, List<InetSocketAddress> addresses, Link.Purpose purpose, Token token) {
    List<CompletableFuture<NodeConnection>> attempts =
        addresses.stream()
            .map(address -> NodeConnection.open(loop, address, purpose, token))
            .toList();
    ConnectedNodes members = new ConnectedNodes(new ArrayList<>(), new ArrayList<>());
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

  public void close() {
    connected.forEach(NodeConnection::close);
  }
}
