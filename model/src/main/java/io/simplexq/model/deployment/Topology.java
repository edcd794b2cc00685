package io.simplexq.model.deployment;

/**
 * The nodes of a cluster, and how stripes are spread over them.
 *
 * @param hosts the equal hosts that hold the nodes in order, or 0 if they are not known
 * @param groups the placement groups, or 0 if each stripe has nodes of its own
 * @param disjointSets whether the groups share no node, as MinIO's erasure sets do not. A stripe
 *     then takes its group's nodes in an order of its own
 */
public record Topology(int nodes, int hosts, int groups, boolean disjointSets) {
  public static final int MAX_NODES = 10_000;

  public static Topology flat(int nodes) {
    return new Topology(nodes, 0, 0, false);
  }

  public boolean hasHosts() {
    return hosts > 0;
  }

  public boolean hasGroups() {
    return groups > 0;
  }

  public int nodesPerHost() {
    return hasHosts() ? nodes / hosts : 1;
  }

  public int hostOf(int node) {
    return node / nodesPerHost();
  }

  /** Hosts are numbered from 0, and named from h1. */
  public static String hostName(int host) {
    return "h" + (host + 1);
  }

  /** Stripes of one group lie on the same nodes. */
  public long groupOf(long stripe) {
    return hasGroups() ? stripe % groups : stripe;
  }
}
