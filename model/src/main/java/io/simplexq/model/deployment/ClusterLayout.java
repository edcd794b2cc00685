package io.simplexq.model.deployment;

import io.simplexq.model.distribution.Distribution;
import java.util.Map;

/**
 * Many stripes on many nodes.
 *
 * @param ownServices by node, for those that differ from the rest
 */
public record ClusterLayout(
    int nodes, long seed, Popularity popularity, Map<Integer, Distribution> ownServices) {
  public ClusterLayout {
    ownServices = Map.copyOf(ownServices);
  }

  public boolean isSkewed() {
    return popularity.hotObjects() > 0;
  }
}
