package io.simplexq.model.theory;

import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.system.Moments;
import java.util.List;

/** Simulates a stripe under replicate-to-all that starts idle and never runs out of requests. */
public interface SaturatedRuns {
  /**
   * What to simulate.
   *
   * @param deployment one stripe with one slot, whose nodes abort copies; its rates are 0
   * @param shares by symbol, its share of the backlog. A stripe read counts as the hot symbol
   * @param symbol that of the read whose delay is wanted
   * @param requests the longest backlog
   */
  record Backlog(Deployment deployment, List<Double> shares, int symbol, int requests) {}

  /**
   * For each number of requests ahead of it, from none to the longest backlog, how much later a
   * read is complete than it would be on idle nodes.
   */
  List<Moments> delays(Backlog backlog);
}
