package io.simplexq.loadgen.live;

import io.netty.channel.EventLoop;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.simplexq.emulator.client.Addresses;
import io.simplexq.emulator.client.NodeConnection;
import io.simplexq.emulator.failure.FailureException;
import io.simplexq.emulator.fleet.Fleet;
import io.simplexq.emulator.net.PeriodicTask;
import io.simplexq.emulator.net.Transport;
import io.simplexq.emulator.wire.Message;
import io.simplexq.emulator.wire.NodeStats;
import io.simplexq.model.code.Code;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.text.BadInputException;
import io.simplexq.model.text.Sizes;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The nodes of a live cluster, kept connected for as many experiments as are run on them. A node
 * that is lost is looked for, given its blocks again and put back to use, unless a fault holds it
 * down.
 */
public final class LiveNodes implements AutoCloseable {
  /** The experiment that is running. It hears from the nodes on their loop. */
  interface LoadListener {
    void received(int node, Message message);

    void drained();

    void availabilityChanged(int node, boolean up);
  }

  private static final long SEARCH_MILLIS = 100;
  private static final long CLOSE_SECONDS = 5;

  final EventLoop loop = Transport.newLoop("generator");
  final LiveOptions options;
  final NodeLink[] links;
  private final Deployment deployment;
  private final Fleet fleet;
  private final NodeProvisioner provisioner;
  private final Consumer<String> news;
  private final Set<Integer> held = ConcurrentHashMap.newKeySet();
  private final ScheduledExecutorService searches =
      Executors.newSingleThreadScheduledExecutor(new DefaultThreadFactory("node-reconnect", true));
  private @Nullable LoadListener listener;
  private volatile boolean closing;
  private final Set<String> complaints = ConcurrentHashMap.newKeySet();

  /** Starts or finds the nodes, and loads them. {@code news} hears of nodes that go and come. */
  public LiveNodes(Deployment deployment, LiveOptions options, long seed, Consumer<String> news) {
    this.deployment = deployment;
    this.options = options;
    this.news = news;
    this.fleet = options.newFleet();
    this.links = Stream.generate(NodeLink::new).limit(deployment.nodes()).toArray(NodeLink[]::new);
    this.provisioner = new NodeProvisioner(loop, fleet, deployment, options, seed, this::complain);
    try {
      seat(provisioner.fillAll());
    } catch (RuntimeException e) {
      close();
      throw e;
    }
    PeriodicTask.start(searches, SEARCH_MILLIS, this::search);
  }

  /** Every experiment on these nodes has its code, placement and slots. */
  public Deployment deployment() {
    return deployment;
  }

  public Code code() {
    return deployment.code();
  }

  /** Such as "7 node processes over epoll, 4 KiB blocks". */
  public String describe() {
    return fleet.describe(deployment.nodes())
        + " over "
        + Transport.name()
        + ", "
        + Sizes.format(content().blockBytes())
        + " blocks"
        + (options.dataset() == null ? "" : " of " + options.dataset())
        + (options.stamped() ? "" : ", raw timing");
  }

  /** Whether the generator started the nodes itself. */
  public boolean ownsNodes() {
    return options.nodes() == null;
  }

  public boolean isUp(int node) {
    return links[node].connection() != null;
  }

  /** A node's totals, as of its last heartbeat. */
  public NodeStats stats(int node) {
    return links[node].stats();
  }

  @Override
  public void close() {
    closing = true;
    searches.shutdownNow();
    try {
      // A search that is starting a node would connect on a loop that has stopped, and Netty would
      // log that.
      searches.awaitTermination(CLOSE_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    Transport.stop(loop);
    fleet.close();
  }

  BlockSource content() {
    return provisioner.content();
  }

  void setListener(@Nullable LoadListener newListener) {
    listener = newListener;
  }

  /** Kills a node's process if it is ours, and otherwise cuts it off; or lets it come back. */
  void hold(int node, boolean down) {
    if (!down) {
      held.remove(node);
      return;
    }
    held.add(node);
    NodeConnection connection = links[node].connection();
    if (connection != null && !fleet.kill(connection.address())) {
      connection.close();
    }
  }

  void flush() {
    for (NodeLink link : links) {
      link.flush();
    }
  }

  private void search() {
    List<Integer> vacant =
        IntStream.range(0, links.length)
            .filter(node -> !isUp(node) && !held.contains(node))
            .boxed()
            .toList();
    try {
      if (!vacant.isEmpty() && !closing) {
        seat(provisioner.refill(vacant, held.size()));
      }
    } catch (FailureException | BadInputException e) {
      complain(FailureException.describe(e));
    } catch (RuntimeException e) {
      if (!closing) { // Closing stops the loop under a search, which is no bug.
        throw e;
      }
    }
  }

  /** Searches repeat, so each reason is told once until a node is lost again. */
  private void complain(String reason) {
    if (!closing && complaints.add(reason)) {
      news.accept(reason);
    }
  }

  private void seat(Map<Integer, NodeConnection> seats) {
    try {
      loop.submit(() -> seats.forEach(this::attach)).syncUninterruptibly();
    } catch (RuntimeException e) {
      // A node takes one experiment at a time, so a connection left open would bar the next search.
      seats.values().forEach(NodeConnection::close);
      throw e;
    }
  }

  private void attach(int node, NodeConnection connection) {
    if (held.contains(node) || !connection.isOpen()) {
      connection.close();
      return;
    }
    links[node].attach(connection);
    connection.listen(new ConnectionEvents(node, connection.address()));
    if (listener != null) {
      news.accept("node " + deployment.placement().nodeName(node) + " is back");
      listener.availabilityChanged(node, true);
    }
  }

  private final class ConnectionEvents implements NodeConnection.Listener {
    private final int node;
    private final InetSocketAddress address;

    ConnectionEvents(int node, InetSocketAddress address) {
      this.node = node;
      this.address = address;
    }

    @Override
    public void received(Message message) {
      if (listener != null) {
        listener.received(node, message);
      }
    }

    @Override
    public void drained() {
      if (listener != null) {
        listener.drained();
      }
    }

    @Override
    public void closed(String reason) {
      complaints.clear();
      links[node].detach();
      if (closing) {
        return;
      }
      news.accept(
          "node "
              + deployment.placement().nodeName(node)
              + (held.contains(node)
                  ? " is down, as asked"
                  : " (" + Addresses.describe(address) + ") is lost: " + reason));
      if (listener != null) {
        listener.availabilityChanged(node, false);
      }
    }
  }
}
