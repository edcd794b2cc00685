package io.simplexq.emulator.store;

import io.simplexq.emulator.client.RemoteNode;
import io.simplexq.emulator.disk.Identity;
import io.simplexq.emulator.wire.Message;
import io.simplexq.emulator.wire.Storing;
import java.net.InetSocketAddress;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * A node whose connection is made again when it breaks, with the calls that were under way. Writes
 * and their seal fail instead, because the node deletes a draft with its connection. The node is
 * given up if a new connection fails, or breaks before it has answered a call. Thread-safe.
 */
final class ReconnectingNode {
  private final StoreCluster.Environment environment;
  private final InetSocketAddress address;
  private volatile CompletableFuture<? extends RemoteNode> connection;
  private volatile boolean hasAnswered = true;
  private volatile boolean reconnected;
  private volatile @Nullable Identity identity;

  /** The identity that a join gives it, which it may have though the answer was lost. */
  private volatile @Nullable Identity joining;

  ReconnectingNode(StoreCluster.Environment environment, RemoteNode first) {
    this.environment = environment;
    this.address = first.address();
    this.connection = CompletableFuture.completedFuture(first);
    this.identity = first.welcome().identity();
    this.joining = identity;
  }

  <T extends Message> CompletableFuture<T> call(Message message, Class<T> answerType) {
    if (message instanceof Storing.Join join) {
      joining = join.identity();
    }
    CompletableFuture<? extends RemoteNode> used = connection;
    return used.thenCompose(
        node ->
            node.call(message, answerType)
                .thenApply(answer -> noted(message, answer))
                .exceptionallyCompose(
                    failure ->
                        !node.isOpen() && replace(used) && !needsDraft(message)
                            ? call(message, answerType)
                            : CompletableFuture.failedFuture(failure)));
  }

  /** Gives a node that was given up another chance. */
  synchronized void revive() {
    if (connection.handle((node, failure) -> failure != null || !node.isOpen()).getNow(false)) {
      reconnect();
    }
  }

  /** Whether a connection has been made again since this was last asked. */
  boolean takeReconnected() {
    boolean since = reconnected;
    reconnected = false;
    return since;
  }

  private static boolean needsDraft(Message message) {
    return message instanceof Storing.Write
        || (message instanceof Storing.Finish finish
            && finish.step() == Storing.Step.SEAL
            && !finish.manifest().isTombstone());
  }

  private <T> T noted(Message call, T answer) {
    hasAnswered = true;
    if (call instanceof Storing.Join) {
      identity = joining;
    }
    return answer;
  }

  /** Says whether there is now a newer connection than the broken one. */
  private synchronized boolean replace(CompletableFuture<? extends RemoteNode> broken) {
    if (connection == broken && hasAnswered) {
      reconnect();
    }
    return connection != broken;
  }

  private void reconnect() {
    hasAnswered = false;
    connection = environment.connect(address).thenApply(this::requireSamePlace);
  }

  /** Blocks of another place would pass their checksums, and decode wrongly. */
  private RemoteNode requireSamePlace(RemoteNode node) {
    Identity now = node.welcome().identity();
    if (!Objects.equals(now, identity) && !Objects.equals(now, joining)) {
      throw RemoteNode.failure(address, "it has come back with another disk or place");
    }
    reconnected = true;
    return node;
  }
}
