package io.simplexq.loadgen.live;

import static java.util.Objects.requireNonNull;

import io.netty.channel.EventLoop;
import io.simplexq.emulator.client.Addresses;
import io.simplexq.emulator.client.ConnectedNodes;
import io.simplexq.emulator.client.Membership;
import io.simplexq.emulator.client.NodeConnection;
import io.simplexq.emulator.disk.Identity;
import io.simplexq.emulator.failure.FailureException;
import io.simplexq.emulator.fleet.Fleet;
import io.simplexq.emulator.wire.Link;
import io.simplexq.emulator.wire.Serving;
import io.simplexq.model.code.Code;
import io.simplexq.model.deployment.Deployment;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Fills a deployment's <em>seats</em>, its node numbers, with live nodes. Without a cluster a seat
 * is a place in the code. It finds the nodes, sets their clocks and gives them their blocks. All of
 * that blocks, so it is done off the event loop, by one thread at a time.
 */
final class NodeProvisioner {
  private static final int CLOCK_ROUND_TRIPS = 16;

  private final EventLoop loop;
  private final Fleet fleet;
  private final Deployment deployment;
  private final Code code;
  private final LiveOptions options;
  private final long seed;
  private final Map<Integer, InetSocketAddress> lastAddress = new ConcurrentHashMap<>();
  private @Nullable UUID cluster;
  private @Nullable BlockSource content;

  NodeProvisioner(
      EventLoop loop, Fleet fleet, Deployment deployment, LiveOptions options, long seed) {
    this.loop = loop;
    this.fleet = fleet;
    this.deployment = deployment;
    this.code = deployment.code();
    this.options = options;
    this.seed = seed;
  }

  BlockSource content() {
    return requireNonNull(content);
  }

  /** A node for every seat, or an error that names each one that is not to be had. */
  Map<Integer, NodeConnection> fillAll() {
    List<InetSocketAddress> addresses = fleet.addresses(deployment.nodes());
    ConnectedNodes members =
        ConnectedNodes.connect(loop, addresses, Link.Purpose.EXPERIMENT, options.token());
    try {
      members.requireAll();
      if (addresses.size() != deployment.nodes()) {
        throw new NodeCountException(addresses.size(), deployment);
      }
      cluster = Membership.clusterOf(members.connected()).map(Identity::cluster).orElse(null);
      String dataset = options.dataset();
      content =
          dataset == null
              ? new RandomBlocks(deployment, options.blockBytes(), seed)
              : new StoredBlocks(addresses, code, dataset, options.token());
      Map<Integer, NodeConnection> seats =
          seat(
              members.connected(),
              IntStream.range(0, deployment.nodes()).boxed().toList(),
              addresses);
      seats.forEach(this::prepare);
      return seats;
    } catch (RuntimeException e) {
      members.close();
      throw e;
    }
  }

  /**
   * Nodes for as many of the vacant seats as can be filled now.
   *
   * @param held the seats that a fault keeps down, for which the fleet must start no process
   */
  Map<Integer, NodeConnection> refill(List<Integer> vacant, int held) {
    List<InetSocketAddress> addresses = fleet.addresses(deployment.nodes() - held);
    List<InetSocketAddress> candidates = new ArrayList<>(addresses);
    lastAddress.forEach(
        (seat, address) ->
            candidates.removeIf(other -> !vacant.contains(seat) && other.equals(address)));
    ConnectedNodes members = connect(candidates);
    if (content().stored() != null && !members.connected().isEmpty()) {
      members.close(); // Repair may give a node its place, which it tells only in a new hello.
      content().repair(addresses);
      members = connect(candidates);
    }
    List<NodeConnection> ours =
        members.connected().stream()
            .filter(node -> cluster == null || !Membership.isForeign(node, cluster))
            // A node that the repair gave no place has none of the dataset's blocks.
            .filter(
                node -> content().stored() == null || Membership.rememberedPlace(node, code) >= 0)
            .toList();
    Map<Integer, NodeConnection> seats = seat(ours, vacant, addresses);
    seats.entrySet().removeIf(seat -> !tryToPrepare(seat.getKey(), seat.getValue()));
    members.connected().stream()
        .filter(node -> !seats.containsValue(node))
        .forEach(NodeConnection::close);
    return seats;
  }

  private ConnectedNodes connect(List<InetSocketAddress> addresses) {
    return ConnectedNodes.connect(loop, addresses, Link.Purpose.EXPERIMENT, options.token());
  }

  /**
   * A node gets the seat of the place that it remembers, else the one that its address had, else
   * any.
   */
  private Map<Integer, NodeConnection> seat(
      List<NodeConnection> nodes, List<Integer> vacant, List<InetSocketAddress> listed) {
    List<BiPredicate<Integer, NodeConnection>> claims =
        List.of(
            (seat, node) -> node.address().equals(lastAddress.get(seat)),
            (seat, node) ->
                !lastAddress.containsKey(seat) || !listed.contains(lastAddress.get(seat)));
    Map<Integer, NodeConnection> seats =
        Membership.byRememberedPlace(nodes, node -> node, code, vacant::contains);
    for (BiPredicate<Integer, NodeConnection> claim : claims) {
      for (int seat : vacant) {
        nodes.stream()
            .filter(node -> !seats.containsValue(node) && claim.test(seat, node))
            .findFirst()
            .ifPresent(node -> seats.putIfAbsent(seat, node));
      }
    }
    return seats;
  }

  private boolean tryToPrepare(int seat, NodeConnection node) {
    try {
      prepare(seat, node);
      return true;
    } catch (FailureException lostAgain) {
      return false;
    }
  }

  private void prepare(int seat, NodeConnection node) {
    // A node reads stored blocks as those of the place that it remembers, so that must be this one.
    boolean misplaced =
        Membership.rememberedPlace(node, code) >= 0
            && Membership.rememberedPlace(node, code) != seat;
    if (content().stored() != null && misplaced) {
      throw new FailureException(
          "node "
              + Addresses.describe(node.address())
              + " holds the same blocks as another; run 'simplexq store repair'");
    }
    FailureException.await(
        node.call(
            new Serving.Begin(
                deployment.placement().nodeName(seat),
                options.stamped(),
                deployment.device().slots(),
                content().stored()),
            Link.Done.class));
    content().load(node, seat);
    for (int trip = 0; trip < CLOCK_ROUND_TRIPS; trip++) {
      FailureException.await(node.ping());
    }
    lastAddress.put(seat, node.address());
  }
}
