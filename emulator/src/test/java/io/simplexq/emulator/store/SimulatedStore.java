package io.simplexq.emulator.store;

import static java.util.stream.Collectors.joining;

import io.simplexq.emulator.client.RemoteNode;
import io.simplexq.emulator.failure.FailureException;
import io.simplexq.emulator.node.StoreHandler;
import io.simplexq.emulator.wire.Link;
import io.simplexq.emulator.wire.Message;
import io.simplexq.model.code.Code;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The real client and the real nodes' handlers, joined by method calls in place of sockets. A
 * command runs on the test's thread, and an {@link Interceptor} sees each of its calls first.
 */
final class SimulatedStore {
  static final int BLOCK_BYTES = 8;

  /** It may run another command, throw a {@link FailureException}, or hold the answer back. */
  interface Interceptor {
    /** The answer is delivered when the result completes. */
    CompletableFuture<?> before(SimulatedNode node, Message call);
  }

  /** As an interceptor's result, these break the connection before or after the node acts. */
  static final CompletableFuture<?> CUT_CALL = new CompletableFuture<>();

  static final CompletableFuture<?> CUT_ANSWER = new CompletableFuture<>();

  static final CompletableFuture<?> AT_ONCE = CompletableFuture.completedFuture(null);
  static final Interceptor NONE = (node, call) -> AT_ONCE;

  final Code code;

  /** The node at each address. A test swaps disks by replacing one. */
  final List<SimulatedNode> nodes = new ArrayList<>();

  /** The clock, counted from the first generation. */
  long seconds;

  /** Those of {@link #status}. */
  final List<String> warnings = new ArrayList<>();

  private Interceptor next = NONE;

  SimulatedStore(String code) {
    this.code = Code.parse(code);
    Stream.generate(SimulatedNode::new).limit(this.code.nodes()).forEach(nodes::add);
  }

  /** Applies to the next command only. */
  SimulatedStore intercepting(Interceptor interceptor) {
    next = interceptor;
    return this;
  }

  SimulatedNode node(int index) {
    return nodes.get(index);
  }

  /** Puts a blank disk at an address, and returns the one that was there. */
  SimulatedNode unmount(int index) {
    return nodes.set(index, new SimulatedNode());
  }

  void put(String name, byte[] data) {
    put(name, new ByteArrayInputStream(data));
  }

  void put(String name, InputStream data) {
    run(
        nodes,
        true,
        cluster -> {
          try {
            return new Upload(cluster, name, data, BLOCK_BYTES, n -> {}).put();
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        });
  }

  void delete(String name) {
    run(
        nodes,
        true,
        cluster -> {
          Deletion.delete(cluster, name);
          return null;
        });
  }

  RepairReport repair() {
    return run(nodes, true, cluster -> Repair.all(cluster, share -> {}));
  }

  String status() {
    return run(
        nodes,
        true,
        cluster ->
            NodeState.ofAll(cluster, DatasetHealth.ofAll(cluster, share -> {}, warnings::add))
                .stream()
                .map(NodeState::state)
                .collect(joining(", ")));
  }

  byte[] get(String name) {
    return get(name, nodes);
  }

  byte[] get(String name, List<SimulatedNode> listed) {
    return run(listed, true, cluster -> download(cluster, name));
  }

  static byte[] download(StoreCluster cluster, String name) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    new Download(cluster, name).to((block, length) -> out.write(block, 0, length));
    return out.toByteArray();
  }

  /** The listed nodes have the ports 1, 2, ... */
  <T> T run(List<SimulatedNode> listed, boolean waitForAll, Function<StoreCluster, T> command) {
    Client client = new Client(listed, next);
    next = NONE;
    List<InetSocketAddress> addresses =
        IntStream.rangeClosed(1, listed.size())
            .mapToObj(port -> new InetSocketAddress(InetAddress.getLoopbackAddress(), port))
            .toList();
    try (StoreCluster cluster = new StoreCluster(client, addresses, code, waitForAll)) {
      return command.apply(cluster);
    }
  }

  private final class Client implements StoreCluster.Environment {
    private final List<SimulatedNode> listed;
    private final Interceptor interceptor;
    private final List<Connection> connections = new ArrayList<>();

    Client(List<SimulatedNode> listed, Interceptor interceptor) {
      this.listed = listed;
      this.interceptor = interceptor;
    }

    @Override
    public CompletableFuture<RemoteNode> connect(InetSocketAddress address) {
      SimulatedNode node = listed.get(address.getPort() - 1);
      Link.Welcome welcome =
          new Link.Welcome(address.getPort(), node.directory().identity().orElse(null));
      Connection connection =
          new Connection(
              address,
              welcome,
              node,
              new StoreHandler(node.directory()),
              interceptor,
              new AtomicBoolean(true));
      connections.add(connection);
      return CompletableFuture.completedFuture(connection);
    }

    @Override
    public InstantSource clock() {
      return () -> Instant.parse("2020-01-01T00:00:00Z").plusSeconds(seconds);
    }

    @Override
    public void close() {
      for (Connection connection : connections) {
        try {
          connection.handler().close();
        } catch (IOException diskFailed) {
          // As on a real node, the draft then stays until the next start.
        }
      }
    }
  }

  private record Connection(
      InetSocketAddress address,
      Link.Welcome welcome,
      SimulatedNode node,
      StoreHandler handler,
      Interceptor interceptor,
      AtomicBoolean open)
      implements RemoteNode {
    @Override
    public boolean isOpen() {
      return open.get();
    }

    @Override
    public <T extends Message> CompletableFuture<T> call(Message call, Class<T> answerType) {
      try {
        CompletableFuture<?> delivery = isOpen() ? interceptor.before(node, call) : CUT_CALL;
        if (delivery == CUT_ANSWER) {
          handler.answer(call);
        }
        if (delivery == CUT_CALL || delivery == CUT_ANSWER) {
          open.set(false);
          handler.close();
          return fail("it closed the connection");
        }
        Message answer =
            node.disk.hasCrashed() ? new Link.Refused("crashed") : handler.answer(call);
        return answer instanceof Link.Refused refused
            ? fail(refused.reason())
            : delivery.thenApply(due -> answerType.cast(answer));
      } catch (IOException | FailureException e) {
        return fail(FailureException.describe(e));
      }
    }

    private <T> CompletableFuture<T> fail(String reason) {
      return CompletableFuture.failedFuture(RemoteNode.failure(address, reason));
    }
  }
}
