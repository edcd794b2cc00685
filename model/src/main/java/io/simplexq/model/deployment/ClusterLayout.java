package io.simplexq.model.deployment;

import io.simplexq.model.distribution.Distribution;
import java.util.Map;

/**
 * Many stripes on many nodes, and what their requests are for.
 *
 * @param ownServices by node, for those that differ from the rest
 */
public record ClusterLayout(
    Topology topology,
    long seed,
    Popularity popularity,
    Map<Integer, Distribution> ownServices,
    long blockBytes,
    Writes writes) {
  public static final int DEFAULT_BLOCK_BYTES = 4096;

  public ClusterLayout {
    ownServices = Map.copyOf(ownServices);
  }

  /** Equal nodes with no hosts or groups, which are only read. */
  public ClusterLayout(int nodes, long seed, Popularity popularity) {
    this(Topology.flat(nodes), seed, popularity, Map.of(), DEFAULT_BLOCK_BYTES, Writes.NONE);
  }

  public int nodes() {
    return topology.nodes();
  }

  public boolean isSkewed() {
    return popularity.hotObjects() > 0;
  }

  public ClusterLayout withStripes(Topology newTopology, Popularity newPopularity) {
    return new ClusterLayout(newTopology, seed, newPopularity, ownServices, blockBytes, writes);
  }

  public ClusterLayout withOwnServices(Map<Integer, Distribution> services) {
    return new ClusterLayout(topology, seed, popularity, services, blockBytes, writes);
  }

  public ClusterLayout withWrites(Writes other) {
    return new ClusterLayout(topology, seed, popularity, ownServices, blockBytes, other);
  }
}
