package io.simplexq.engine.rebuild;

import static java.util.Objects.requireNonNull;

import io.simplexq.model.code.Code;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.deployment.KeyedRandom;
import io.simplexq.model.deployment.Placement;
import io.simplexq.model.deployment.Topology;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.hipparchus.util.OpenIntToDoubleHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Where each block lies now, after losses and rebuilds. A block's <em>home</em> is the node that
 * the deployment's placement names. Only the blocks that have left home are stored.
 *
 * <p>The first stripes are <em>tracked</em>: rebuilt one by one. Where that is not all of them, the
 * same share of the rest is taken as rebuilt. Not thread-safe.
 */
final class BlockMap implements Placement {
  /** The index, under the seed, of the targets' random key. No other stream uses it. */
  private static final long TARGET_KEY = 1L << 42;

  private static final int MOST_CACHED_GROUPS = 100_000;

  private final Placement homes;
  private final Topology topology;
  private final long randomKey;
  private final int trackedStripes;
  private final IntPredicate isDown;

  /** By stripe and place, the node. */
  private final OpenIntToDoubleHashMap moved = new OpenIntToDoubleHashMap(-1.0);

  // By node: how often its blocks were lost, and whether its seat stayed empty the last time.
  private final int[] losses;
  private final boolean[] gone;

  /** By placement group, once asked for; none if the groups are too many. */
  private final int[] @Nullable [] homesOfGroup;

  private double rebuiltShare;

  BlockMap(Deployment deployment, int trackedStripes, IntPredicate isDown) {
    this.homes = deployment.placement();
    this.topology = deployment.topology();
    this.randomKey = KeyedRandom.key(requireNonNull(deployment.cluster()).seed(), TARGET_KEY);
    this.trackedStripes = trackedStripes;
    this.isDown = isDown;
    this.losses = new int[homes.nodes()];
    boolean caches = !topology.disjointSets() && topology.groups() <= MOST_CACHED_GROUPS;
    this.homesOfGroup = new int[caches ? topology.groups() : 0][];
    this.gone = new boolean[homes.nodes()];
  }

  @Override
  public Code code() {
    return homes.code();
  }

  @Override
  public int nodes() {
    return homes.nodes();
  }

  @Override
  public String nodeName(int node) {
    return homes.nodeName(node);
  }

  @Override
  public int nodeNamed(String name) {
    return homes.nodeNamed(name);
  }

  @Override
  public int[] nodesOf(long stripe) {
    int[] nodes = homesOf(stripe);
    for (int place = 0; place < nodes.length; place++) {
      if (losses[nodes[place]] > 0) {
        int now =
            stripe < trackedStripes
                ? (int) moved.get(index(stripe, place))
                : isTakenAsRebuilt(stripe) ? target(stripe, place, nodes) : -1;
        nodes[place] = now < 0 ? nodes[place] : now;
      }
    }
    return nodes;
  }

  @Override
  public boolean lacks(long stripe, int place, int node) {
    return losses[node] > 0
        && (stripe < trackedStripes
            ? !moved.containsKey(index(stripe, place))
            : !isTakenAsRebuilt(stripe));
  }

  int losses(int node) {
    return losses[node];
  }

  /** Takes a node's blocks away. A {@code spare} takes its seat, with none of them. */
  void lose(int node, boolean spare) {
    losses[node]++;
    gone[node] = !spare;
    IntStream.Builder held = IntStream.builder();
    for (OpenIntToDoubleHashMap.Iterator entries = moved.iterator(); entries.hasNext(); ) {
      entries.advance();
      if (entries.value() == node) {
        held.add(entries.key());
      }
    }
    held.build().forEach(moved::remove);
  }

  void move(long stripe, int place, int node) {
    moved.put(index(stripe, place), node);
  }

  void setRebuiltShare(double share) {
    rebuiltShare = share;
  }

  /**
   * Where a lost block is to go, or -1 if that node is down: to the spare in its home's seat, or
   * else to a random node outside the stripe, on a host that holds the fewest of its surviving
   * blocks. The stripes of a placement group draw alike.
   */
  int target(long stripe, int place, int[] nodes) {
    if (!gone[nodes[place]]) {
      return isDown.test(nodes[place]) ? -1 : nodes[place];
    }
    int fewest = fewestHeld(stripe, nodes);
    if (fewest < 0) {
      return -1;
    }
    long key = KeyedRandom.key(KeyedRandom.key(randomKey, topology.groupOf(stripe)), place);
    for (int draw = 0; ; draw++) {
      int node = (int) (KeyedRandom.uniform(key, draw) * nodes());
      if (isFree(node, nodes) && heldByHostOf(node, stripe, nodes) == fewest) {
        return node;
      }
    }
  }

  boolean hasTarget(int place, int[] nodes) {
    return gone[nodes[place]]
        ? IntStream.range(0, nodes()).anyMatch(node -> isFree(node, nodes))
        : !isDown.test(nodes[place]);
  }

  /** The fewest of a stripe's blocks on any host that has a free node, or -1 if none has. */
  private int fewestHeld(long stripe, int[] nodes) {
    int fewest = -1;
    int judgedHost = -1;
    for (int node = 0; node < nodes() && fewest != 0; node++) {
      if (topology.hostOf(node) != judgedHost && isFree(node, nodes)) {
        judgedHost = topology.hostOf(node);
        int held = heldByHostOf(node, stripe, nodes);
        fewest = fewest < 0 ? held : Math.min(fewest, held);
      }
    }
    return fewest;
  }

  private int heldByHostOf(int node, long stripe, int[] nodes) {
    int held = 0;
    for (int place = 0; topology.hasHosts() && place < nodes.length; place++) {
      if (topology.hostOf(nodes[place]) == topology.hostOf(node)
          && !lacks(stripe, place, nodes[place])) {
        held++;
      }
    }
    return held;
  }

  private boolean isTakenAsRebuilt(long stripe) {
    return KeyedRandom.uniform(~randomKey, stripe) < rebuiltShare;
  }

  /** A new array each time. */
  private int[] homesOf(long stripe) {
    if (homesOfGroup.length == 0) {
      return homes.nodesOf(stripe);
    }
    int group = (int) topology.groupOf(stripe);
    int[] known = homesOfGroup[group];
    if (known == null) {
      known = homes.nodesOf(stripe);
      homesOfGroup[group] = known;
    }
    return known.clone();
  }

  private int index(long stripe, int place) {
    return (int) stripe * code().nodes() + place;
  }

  /** Whether a node is up, and outside a stripe. */
  private boolean isFree(int node, int[] nodes) {
    for (int other : nodes) {
      if (other == node) {
        return false;
      }
    }
    return !gone[node] && !isDown.test(node);
  }
}
