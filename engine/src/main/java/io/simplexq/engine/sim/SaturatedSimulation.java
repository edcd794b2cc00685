package io.simplexq.engine.sim;

import io.simplexq.engine.dispatch.Coordinator;
import io.simplexq.engine.dispatch.Outcome;
import io.simplexq.engine.dispatch.Request;
import io.simplexq.engine.dispatch.Setting;
import io.simplexq.engine.traffic.RequestSource;
import io.simplexq.model.deployment.CancelMode;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.deployment.KeyedRandom;
import io.simplexq.model.deployment.ReadKind;
import io.simplexq.model.deployment.ReadRule;
import io.simplexq.model.deployment.RequestClass;
import io.simplexq.model.text.Times;
import java.util.List;

/** A simulation in which one class of requests never runs out, to see how fast it is served. */
final class SaturatedSimulation {
  /** The requests kept open for each slot of a node. A longer backlog would not raise the rate. */
  private static final int BACKLOG = 500;

  private static final int COPIES = 2_000_000;
  private static final long SEED = 0;

  private final Deployment deployment;
  private final RequestClass saturated;
  private final SimulatedCluster cluster;
  private final RequestSource source;
  private final int backlog;
  private long open;
  private long served;

  SaturatedSimulation(
      Setting setting, RequestClass saturated, List<Integer> downNodes, long cancelDelayNanos) {
    this.deployment = setting.deployment().withOverhead(0);
    this.saturated = saturated;
    this.source = new RequestSource(SEED, deployment.code().symbols());
    this.backlog = Math.min(backlog(setting), Coordinator.backlogLimit(deployment) / 2);
    this.cluster = new SimulatedCluster(deployment, cancelDelayNanos, this::ended);
    if (deployment.cluster() != null || deployment.device().cancel() != CancelMode.ALL) {
      // The first node to saturate sets the pace, even if requests can complete without it.
      cluster.watchQueues(BACKLOG * deployment.device().slots());
    }
    cluster.coordinator().begin(setting.withDeployment(deployment), Request.WARM_UP);
    downNodes.forEach(node -> cluster.setDown(node, true, 0));
  }

  /** Requests a second, with Poisson cold traffic of this total rate beside them. */
  double servedRate(double totalColdRate) {
    long requests = Math.max(COPIES / deployment.copiesOfWork(), 20L * backlog);
    long warmupRequests = requests / (deployment.cluster() == null ? 10 : 2);
    long nextColdNanos = totalColdRate > 0 ? 0 : Times.NEVER;
    long startNanos = 0;
    for (long arrivals = 0;
        arrivals < requests
            && cluster.coordinator().openRequests() < Coordinator.backlogLimit(deployment);
        arrivals++) {
      while (!hasRoom() && cluster.step(Math.min(nextColdNanos, Times.NEVER / 2))) {
        cluster.coordinator().advance(cluster.nowNanos() + 1);
      }
      if (hasRoom()) {
        open++;
        cluster.arrive(
            source.next(
                deployment,
                saturated == RequestClass.COLD
                    ? coldSymbol(arrivals)
                    : deployment.stripe().hotSymbol(),
                cluster.nowNanos()));
      } else if (nextColdNanos < Times.NEVER / 2) {
        cluster.arrive(source.next(deployment, coldSymbol(arrivals), nextColdNanos));
        nextColdNanos +=
            Times.toNanos(-Math.log(KeyedRandom.uniform(SEED, 2 * arrivals + 1)) / totalColdRate);
      } else {
        break; // The service times are so long that the clock has run out.
      }
      if (arrivals == warmupRequests) {
        served = 0;
        startNanos = cluster.nowNanos();
      }
    }
    return served == 0 ? 0 : served / Times.toSeconds(cluster.nowNanos() - startNanos);
  }

  /** On a cluster, enough for 20 to 100 copies in each slot: the fewer, the larger it is. */
  private static int backlog(Setting setting) {
    Deployment deployment = setting.deployment();
    if (deployment.cluster() == null) {
      return BACKLOG * deployment.device().slots();
    }
    boolean toAll =
        setting.follows(ReadRule.Family.REPLICATE_TO_ALL)
            || setting.follows(ReadRule.Family.CEPH_FAST_READ);
    int copies =
        toAll
            ? deployment.code().nodes()
            : deployment.read() == ReadKind.STRIPE ? deployment.code().symbols() : 1;
    int slots = deployment.nodes() * deployment.device().slots();
    return Math.max(BACKLOG, slots * Math.max(20, Math.min(100, 10_000 / slots)) / copies);
  }

  private boolean hasRoom() {
    return open < backlog && !cluster.hasLongQueue();
  }

  private int coldSymbol(long arrival) {
    int symbols = deployment.code().symbols();
    return (deployment.stripe().hotSymbol()
            + 1
            + (int) (KeyedRandom.uniform(SEED, 2 * arrival) * (symbols - 1)))
        % symbols;
  }

  private void ended(Request request) {
    if (request.type().isIn(saturated)) {
      open--;
      // A cold symbol that cannot be read loads no node, so it never falls behind.
      served += request.outcome() == Outcome.OK || saturated == RequestClass.COLD ? 1 : 0;
    }
  }
}
