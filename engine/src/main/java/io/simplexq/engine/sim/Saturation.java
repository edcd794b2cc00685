package io.simplexq.engine.sim;

import io.simplexq.engine.dispatch.Outcome;
import io.simplexq.engine.dispatch.Request;
import io.simplexq.engine.dispatch.Setting;
import io.simplexq.engine.traffic.SymbolKeys;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.deployment.KeyedRandom;
import io.simplexq.model.deployment.RequestClass;
import io.simplexq.model.system.StorageSystem;
import io.simplexq.model.text.Times;
import java.util.List;

/** A simulation in which one class of requests never runs out, to see how fast it is served. */
final class Saturation {
  /** Deep enough that no node runs out of work unless it would at any depth. */
  private static final int BACKLOG = 500;

  private static final int COPIES = 2_000_000;
  private static final long SEED = 0;

  private final Deployment deployment;
  private final StorageSystem system;
  private final SymbolKeys keys;
  private final RequestClass saturated;
  private final SimulatedCluster cluster;
  private long open;
  private long served;

  Saturation(
      Setting setting, RequestClass saturated, List<Integer> downNodes, long cancelDelayNanos) {
    this.deployment = setting.deployment();
    this.system = setting.system();
    this.keys = new SymbolKeys(SEED, system.code().symbols());
    this.saturated = saturated;
    this.cluster = new SimulatedCluster(deployment.placement(), cancelDelayNanos, this::ended);
    cluster.coordinator().begin(setting, Request.WARM_UP);
    downNodes.forEach(node -> cluster.setDown(node, true, 0));
  }

  /** Requests a second, with Poisson cold traffic of this total rate beside them. */
  double servedRate(double totalColdRate) {
    long requests = COPIES / Math.max(7, system.code().nodes());
    long nextColdNanos = totalColdRate > 0 ? 0 : Times.NEVER;
    long startNanos = 0;
    for (long arrivals = 0; arrivals < requests && !cluster.coordinator().isFull(); arrivals++) {
      while (open >= BACKLOG && cluster.step(Math.min(nextColdNanos, Times.NEVER / 2))) {
        cluster.coordinator().advance(cluster.nowNanos() + 1);
      }
      if (open < BACKLOG) {
        open++;
        cluster.arrive(
            keys.next(
                deployment,
                saturated == RequestClass.HOT ? system.hotSymbol() : coldSymbol(arrivals),
                cluster.nowNanos()));
      } else if (nextColdNanos < Times.NEVER / 2) {
        cluster.arrive(keys.next(deployment, coldSymbol(arrivals), nextColdNanos));
        nextColdNanos +=
            Times.toNanos(-Math.log(KeyedRandom.uniform(SEED, 2 * arrivals + 1)) / totalColdRate);
      } else {
        break; // The service times are so long that the clock has run out.
      }
      if (arrivals == requests / 10) {
        served = 0;
        startNanos = cluster.nowNanos();
      }
    }
    return served == 0 ? 0 : served / Times.toSeconds(cluster.nowNanos() - startNanos);
  }

  private int coldSymbol(long arrival) {
    int symbols = system.code().symbols();
    return (system.hotSymbol() + 1 + (int) (KeyedRandom.uniform(SEED, 2 * arrival) * (symbols - 1)))
        % symbols;
  }

  private void ended(Request request) {
    if (request.type() == saturated) {
      open--;
      // A cold symbol that cannot be read loads no node, so it never falls behind.
      served += request.outcome() == Outcome.OK || saturated == RequestClass.COLD ? 1 : 0;
    }
  }
}
