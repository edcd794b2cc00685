package io.simplexq.model.theory.cluster;

import io.simplexq.model.deployment.CancelMode;
import io.simplexq.model.deployment.ClusterLayout;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.deployment.ReadRule;
import io.simplexq.model.deployment.RequestClass;
import io.simplexq.model.distribution.Distribution;
import io.simplexq.model.theory.query.Estimate;
import io.simplexq.model.theory.query.Query;
import io.simplexq.model.theory.queue.LevelCrossing;
import io.simplexq.model.theory.queue.Quantiles;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;

/**
 * A cluster so large that the nodes of a request hold independent work. How long copies stay wanted
 * gives each node's work, and that gives how long they stay wanted. More of either means more of
 * the other, so iterating from idle nodes climbs to the calmest fixed point.
 */
public final class MeanField {
  private static final int MOST_ITERATIONS = 3000;
  private static final double SETTLED = 1e-6;

  /** Nodes that are idle less than this are taken as overloaded. */
  private static final double LEAST_IDLE = 2e-3;

  /** With fewer, chance gives some nodes far more blocks, and so reads, than others. */
  private static final int FEWEST_BLOCKS_PER_NODE = 20;

  private final List<Fanout> fanouts;
  private final Distribution service;
  private final LevelCrossing crossing;
  private final CancelMode cancel;
  private final double delaySeconds;
  private final double ratePerNode;

  private MeanField(Query query) {
    Deployment deployment = query.deployment();
    fanouts = Fanout.of(query.rule(), deployment);
    service = deployment.services().get(0);
    crossing = LevelCrossing.of(service);
    cancel = query.rule().races() ? deployment.device().cancel() : CancelMode.NONE;
    delaySeconds = query.rule().family() == ReadRule.Family.HEDGED ? query.rule().parameter() : 0;
    ratePerNode = deployment.rate(RequestClass.ALL) / deployment.nodes();
  }

  /** Whether the nodes are alike, in their service, whose mean is finite, and in their load. */
  public static boolean isEven(Query query) {
    ClusterLayout cluster = query.deployment().cluster();
    return cluster != null
        && !cluster.isSkewed()
        && query.deployment().blocksPerNode() >= FEWEST_BLOCKS_PER_NODE
        && query.hasEqualNodes()
        && Double.isFinite(query.deployment().services().get(0).mean());
  }

  public static Estimate estimate(Query query) {
    MeanField field = new MeanField(query);
    return field.replyTail().map(field::latency).orElse(Estimate.of(Double.POSITIVE_INFINITY));
  }

  /** The tail of the time at which a copy would reply, unless the nodes are overloaded. */
  private Optional<DoubleUnaryOperator> replyTail() {
    Optional<LevelCrossing.ReplyTime> reply = crossing.servingAll(0);
    for (int i = 0; i < MOST_ITERATIONS && reply.isPresent(); i++) {
      double idle = reply.get().idle();
      reply = next(reply.get().tail()).filter(node -> node.idle() > LEAST_IDLE);
      if (reply.isPresent() && Math.abs(reply.get().idle() - idle) < SETTLED * idle * idle) {
        return Optional.of(reply.get().tail());
      }
    }
    return Optional.empty();
  }

  private Optional<LevelCrossing.ReplyTime> next(DoubleUnaryOperator pending) {
    double hedging = pending.applyAsDouble(delaySeconds);
    double sent = ratePerNode * average(way -> way.copies() + way.wantedHedges(hedging, 1));
    return switch (cancel) {
      case ALL -> crossing.aborting(wantedRates(pending));
      case WAITING -> crossing.droppingWaiting(sent, wantedRates(pending));
      case NONE -> crossing.servingAll(sent);
    };
  }

  /** By the time since they reached a node, the copies a second that are still wanted. */
  private double[] wantedRates(DoubleUnaryOperator pending) {
    boolean hedges = fanouts.get(0).hedges() > 0;
    return crossing
        .cells()
        .sample(
            seconds -> {
              double now = pending.applyAsDouble(seconds);
              if (!hedges) {
                return ratePerNode * average(way -> way.wantedCopies(now, 1));
              }
              double younger = pending.applyAsDouble(seconds - delaySeconds);
              double older = pending.applyAsDouble(seconds + delaySeconds);
              return ratePerNode
                  * average(way -> way.wantedCopies(now, younger) + way.wantedHedges(older, now));
            });
  }

  private Estimate latency(DoubleUnaryOperator pending) {
    DoubleUnaryOperator tail =
        seconds -> {
          double copy = pending.applyAsDouble(seconds);
          double hedge = pending.applyAsDouble(seconds - delaySeconds);
          return average(way -> way.unmet().applyAsDouble(copy, hedge));
        };
    return Estimate.of(
        hasFiniteMean() ? crossing.cells().integral(tail) : Double.POSITIVE_INFINITY,
        () -> Optional.of(Quantiles.of(tail, service.mean() > 0 ? service.mean() : 1)));
  }

  /**
   * Behind a copy that runs to its end, the wait's tail is one power heavier than the service's.
   */
  private boolean hasFiniteMean() {
    double late = fanouts.stream().mapToDouble(Fanout::fewestLate).min().orElseThrow();
    return ratePerNode == 0
        || (cancel == CancelMode.ALL && late > 1)
        || late * (service.tailIndex() - 1) > 1;
  }

  private double average(ToDoubleFunction<Fanout> value) {
    double sum = 0;
    for (Fanout way : fanouts) {
      sum += way.share() * value.applyAsDouble(way);
    }
    return sum;
  }
}
