package io.simplexq.loadgen.live;

import static java.util.Objects.requireNonNull;

import io.netty.channel.EventLoop;
import io.simplexq.emulator.client.Addresses;
import io.simplexq.emulator.client.Members;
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
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Fills the places of a code with nodes: finds them, sets their clocks and gives them their blocks.
 * All of that blocks, so it is done off the event loop, by one thread at a time.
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

  /** A node for every place, or an error that names each one that is not to be had. */
  Map<Integer, NodeConnection> fillAll() {
    List<InetSocketAddress> addresses = fleet.addresses(deployment.nodes());
    Members members = Members.connect(loop, addresses, Link.Purpose.EXPERIMENT, options.token());
    try {
      members.requireAll();
      if (addresses.size() != deployment.nodes()) {
        throw new NodeCountException(addresses.size(), deployment);
      }
      cluster = Members.clusterOf(members.connected()).map(Identity::cluster).orElse(null);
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
   * Nodes for as many of the vacant places as can be filled now.
   *
   * @param held the places that a fault keeps down, for which the fleet must start no process
   */
  Map<Integer, NodeConnection> refill(List<Integer> vacant, int held) {
    List<InetSocketAddress> addresses = fleet.addresses(deployment.nodes() - held);
    List<InetSocketAddress> candidates = new ArrayList<>(addresses);
    lastAddress.forEach(
        (place, address) ->
            candidates.removeIf(other -> !vacant.contains(place) && other.equals(address)));
    Members members = connect(candidates);
    if (content().stored() != null && !members.connected().isEmpty()) {
      members.close(); // Repair may give a node its place, which it tells only in a new hello.
      content().repair(addresses);
      members = connect(candidates);
    }
    List<NodeConnection> ours =
        members.connected().stream()
            .filter(node -> cluster == null || !Members.isForeign(node, cluster))
            // A node that the repair gave no place has none of the dataset's blocks.
            .filter(node -> content().stored() == null || Members.rememberedPlace(node, code) >= 0)
            .toList();
    Map<Integer, NodeConnection> seats = seat(ours, vacant, addresses);
    seats.entrySet().removeIf(seat -> !tryToPrepare(seat.getKey(), seat.getValue()));
    members.connected().stream()
        .filter(node -> !seats.containsValue(node))
        .forEach(NodeConnection::close);
    return seats;
  }

  private Members connect(List<InetSocketAddress> addresses) {
    return Members.connect(loop, addresses, Link.Purpose.EXPERIMENT, options.token());
  }

  /** A node gets the place that it remembers, else the one that its address had, else any. */
  private Map<Integer, NodeConnection> seat(
      List<NodeConnection> nodes, List<Integer> vacant, List<InetSocketAddress> listed) {
    List<BiPredicate<Integer, NodeConnection>> claims =
        List.of(
            (place, node) -> Members.rememberedPlace(node, code) == place,
            (place, node) -> node.address().equals(lastAddress.get(place)),
            (place, node) ->
                !lastAddress.containsKey(place) || !listed.contains(lastAddress.get(place)));
    Map<Integer, NodeConnection> seats = new TreeMap<>();
    for (BiPredicate<Integer, NodeConnection> claim : claims) {
      for (int place : vacant) {
        nodes.stream()
            .filter(node -> !seats.containsValue(node) && claim.test(place, node))
            .findFirst()
            .ifPresent(node -> seats.putIfAbsent(place, node));
      }
    }
    return seats;
  }

  private boolean tryToPrepare(int place, NodeConnection node) {
    try {
      prepare(place, node);
      return true;
    } catch (FailureException lostAgain) {
      return false;
    }
  }

  private void prepare(int place, NodeConnection node) {
    // A node reads stored blocks as those of the place that it remembers, so that must be this one.
    boolean misplaced =
        Members.rememberedPlace(node, code) >= 0 && Members.rememberedPlace(node, code) != place;
    if (content().stored() != null && misplaced) {
      throw new FailureException(
          "node "
              + Addresses.describe(node.address())
              + " holds the same blocks as another; run 'simplexq store repair'");
    }
    FailureException.await(
        node.call(
            new Serving.Begin(
                deployment.placement().nodeName(place),
                options.stamped(),
                deployment.device().slots(),
                content().stored()),
            Link.Done.class));
    content().load(node, place);
    for (int trip = 0; trip < CLOCK_ROUND_TRIPS; trip++) {
      FailureException.await(node.ping());
    }
    lastAddress.put(place, node.address());
  }
}
