package io.simplexq.loadgen.live;

import static java.util.Objects.requireNonNull;

import io.simplexq.emulator.client.NodeConnection;
import io.simplexq.emulator.client.WallClock;
import io.simplexq.emulator.disk.Manifest;
import io.simplexq.emulator.wire.Message;
import io.simplexq.emulator.wire.Serving;
import io.simplexq.engine.dispatch.Arrival;
import io.simplexq.engine.dispatch.Cluster;
import io.simplexq.engine.dispatch.Coordinator;
import io.simplexq.engine.dispatch.Request;
import io.simplexq.engine.sim.SimulatedCluster;
import io.simplexq.model.deployment.CancelMode;
import io.simplexq.model.deployment.RequestClass;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The engine's view of live nodes: it turns copies into messages, and replies into events. */
final class LiveCluster implements Cluster {
  /** Time for a late reply to show an earlier completion. */
  private static final long LINGER_NANOS = 20_000_000;

  final Coordinator coordinator;
  private final LiveNodes nodes;
  private final @Nullable SimulatedCluster twin;
  private final BlockSource content;
  private final BlockDecoder decoder;
  private final long[] reportedLostNanos;

  /** Those that have had no answer yet. */
  private final Map<Arrival, ClientRead> clientReads = new HashMap<>();

  /** The experiment's time 0, on the {@link WallClock}. */
  private final long originNanos = WallClock.nowNanos();

  /** The twin, if any, must be brought up to each arrival first, and be given it afterwards. */
  LiveCluster(LiveNodes nodes, @Nullable SimulatedCluster twin, Consumer<Request> observer) {
    this.twin = twin;
    this.nodes = nodes;
    this.content = nodes.content();
    this.decoder = new BlockDecoder(nodes.code().generator());
    this.reportedLostNanos = new long[nodes.links.length];
    this.coordinator = new Coordinator(nodes.deployment(), this, LINGER_NANOS, observer);
  }

  @Override
  public long nowNanos() {
    return WallClock.nowNanos() - originNanos;
  }

  @Override
  public long read(Request request, int place, long startNanos, boolean opportunistic) {
    Serving.Read read =
        new Serving.Read(
            content.blockNumber(stripe(request), place),
            originNanos + startNanos,
            request.serviceNanos(place),
            opportunistic);
    ClientRead client = clientOf(request);
    Manifest dataset = client == null ? null : client.dataset;
    return nodes.links[request.node(place)].read(
        request,
        dataset == null
            ? read
            : new Serving.ReadStored(read, dataset.block((int) request.stripe()), place));
  }

  @Override
  public void cancel(int node, long ticket, long atNanos, CancelMode mode) {
    nodes.links[node].cancel(ticket, originNanos + atNanos, mode);
  }

  /** No reply tells of the copies that a node could not cancel, so this asks the twin. */
  @Override
  public boolean isOverfull() {
    return twin != null && twin.isOverfull();
  }

  /**
   * Replies on their way would make a node look busier than it is, and one other choice changes a
   * whole busy period. The nodes follow the stamps, so the twin's queues are theirs with no delay.
   */
  @Override
  public int backlog(int node, int unanswered) {
    return twin != null && nodes.options.stamped() ? twin.coordinator().backlog(node) : unanswered;
  }

  @Override
  public boolean decode(Request request) {
    BitSet sources = request.sources();
    ClientRead client = clientOf(request);
    Manifest dataset = client == null ? null : client.dataset;
    int first = request.readsStripe() ? 0 : request.symbol();
    byte[][] symbols = new byte[request.readsStripe() ? nodes.code().symbols() : 1][];
    for (int i = 0; i < symbols.length; i++) {
      byte[] decoded = decoder.decode(first + i, sources, request::held).orElse(null);
      // A node checks a stored block against a checksum that covers its version, place and stripe.
      if (decoded == null
          || !(dataset == null
              ? content.matches(stripe(request), first + i, decoded)
              : decoded.length == dataset.blockBytes())) {
        return false;
      }
      symbols[i] = decoded;
    }
    if (client != null) {
      client.symbols = symbols;
    }
    return true;
  }

  @Override
  public void answered(Request request) {
    if (request.type() == RequestClass.CLIENT) {
      requireNonNull(clientReads.remove(request.arrival())).answer(request.outcome());
    }
  }

  @Override
  public void forget(int node, long ticket) {
    nodes.links[node].forget(ticket);
  }

  @Override
  public void forget(Request request) {
    request.forEachCopy(this::forget);
  }

  Request arrive(ClientRead read, Arrival arrival, int[] stripeNodes) {
    clientReads.put(arrival, read);
    read.overloaded = coordinator.isFull();
    return coordinator.arrive(arrival, stripeNodes);
  }

  int openClientReads() {
    return clientReads.size();
  }

  void slowDown(int node, double factor, long atNanos) {
    nodes.links[node].slowDown(factor, originNanos + atNanos);
  }

  void received(int node, Message message) {
    NodeLink link = nodes.links[node];
    if (message instanceof Serving.Reply reply) {
      Request request = link.request(reply.ticket());
      if (request != null) {
        if (request.isOpen()) {
          request.hold(request.placeOf(node), reply.block());
        }
        long endNanos = nodes.options.stamped() ? reply.endNanos() - originNanos : nowNanos();
        coordinator.replied(request, node, endNanos, reply.spentNanos());
        // An open request holds the block, and a client may yet be sent it.
        if (!request.isOpen() && request.type() != RequestClass.CLIENT) {
          link.recycle(reply.block());
        }
      }
    } else if (message instanceof Serving.Restamp restamp) {
      Optional.ofNullable(link.request(restamp.ticket()))
          .ifPresent(
              request ->
                  coordinator.restamped(
                      request, node, restamp.endNanos() - originNanos, restamp.spentNanos()));
    } else if (message instanceof Serving.Declined declined) {
      Optional.ofNullable(link.request(declined.ticket()))
          .ifPresent(request -> coordinator.declined(request, node));
    } else if (message instanceof Serving.Unreadable unreadable) {
      Optional.ofNullable(link.request(unreadable.ticket()))
          .ifPresent(request -> coordinator.unreadable(request, node));
    }
  }

  /** Only the generator knows which replies lost their race, so it tells the nodes. */
  void reportLostTime() {
    for (int node = 0; node < reportedLostNanos.length; node++) {
      NodeConnection connection = nodes.links[node].connection();
      if (connection != null) {
        connection.addLostNanos(coordinator.lostNanos(node) - reportedLostNanos[node]);
      }
      reportedLostNanos[node] = coordinator.lostNanos(node);
    }
  }

  private int stripe(Request request) {
    return (int) (request.stripe() % content.stripes());
  }

  private @Nullable ClientRead clientOf(Request request) {
    return request.type() == RequestClass.CLIENT ? clientReads.get(request.arrival()) : null;
  }
}
