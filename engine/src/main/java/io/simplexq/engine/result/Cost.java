package io.simplexq.engine.result;

import io.simplexq.engine.stats.Observation;
import io.simplexq.engine.stats.StageSummary;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** What one stage's requests cost: copies, and the nodes' time. */
public record Cost(StageSummary requests, List<Observation.NodeUse> nodes) {

  /** The mean share of the nodes' slots that were in use. */
  public double busy() {
    return nodes.stream().mapToDouble(Observation.NodeUse::busy).average().orElseThrow();
  }

  /** The share that went to copies which completed no request. */
  public double wasted() {
    return nodes.stream().mapToDouble(Observation.NodeUse::wasted).average().orElseThrow();
  }

  /** The nodes, from the busiest down. */
  public List<Integer> nodesByLoad() {
    return IntStream.range(0, nodes.size())
        .boxed()
        .sorted(Comparator.comparingDouble(node -> -nodes.get(node).busy()))
        .toList();
  }

  /**
   * The busy share that this share of the nodes do not pass: 0 for the least busy, and 1 for the
   * busiest.
   */
  public double busyAt(double share) {
    return nodes.get(nodesByLoad().get((int) Math.round((1 - share) * (nodes.size() - 1)))).busy();
  }
}
