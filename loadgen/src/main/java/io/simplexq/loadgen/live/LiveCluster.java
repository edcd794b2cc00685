package io.simplexq.loadgen.live;

import io.simplexq.emulator.client.NodeConnection;
import io.simplexq.emulator.client.WallClock;
import io.simplexq.emulator.wire.Message;
import io.simplexq.emulator.wire.Serving;
import io.simplexq.engine.dispatch.Cluster;
import io.simplexq.engine.dispatch.Coordinator;
import io.simplexq.engine.dispatch.Request;
import io.simplexq.model.deployment.FixedPlacement;
import java.util.Optional;
import java.util.function.Consumer;

/** The engine's view of live nodes: it turns copies into messages, and replies into events. */
final class LiveCluster implements Cluster {
  /** Time for a late reply to show an earlier completion. */
  private static final long LINGER_NANOS = 20_000_000;

  final Coordinator coordinator;
  private final LiveNodes nodes;
  private final BlockSource content;
  private final BlockDecoder decoder;
  private final long[] reportedLostNanos;

  /** The experiment's time 0, on the {@link WallClock}. */
  private final long originNanos = WallClock.nowNanos();

  LiveCluster(LiveNodes nodes, Consumer<Request> observer) {
    this.nodes = nodes;
    this.content = nodes.content();
    this.decoder = new BlockDecoder(nodes.code().generator());
    this.reportedLostNanos = new long[nodes.links.length];
    this.coordinator =
        new Coordinator(new FixedPlacement(nodes.code()), this, LINGER_NANOS, observer);
  }

  @Override
  public long nowNanos() {
    return WallClock.nowNanos() - originNanos;
  }

  @Override
  public long read(Request request, int place, long startNanos, boolean opportunistic) {
    return nodes.links[request.node(place)].read(
        request,
        new Serving.Read(
            stripe(request), originNanos + startNanos, request.serviceNanos(place), opportunistic));
  }

  @Override
  public void cancel(int node, long ticket, long atNanos) {
    nodes.links[node].cancel(ticket, originNanos + atNanos);
  }

  @Override
  public boolean decode(Request request) {
    return decoder
        .decode(request.symbol(), request.sources(), request::held)
        .filter(decoded -> content.matches(stripe(request), request.symbol(), decoded))
        .isPresent();
  }

  @Override
  public void forget(int node, long ticket) {
    nodes.links[node].forget(ticket);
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
      }
    } else if (message instanceof Serving.Restamp restamp) {
      Optional.ofNullable(link.request(restamp.ticket()))
          .ifPresent(
              request -> coordinator.restamped(request, node, restamp.endNanos() - originNanos));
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
}
