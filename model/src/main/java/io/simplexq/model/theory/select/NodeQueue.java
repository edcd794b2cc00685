package io.simplexq.model.theory.select;

import io.simplexq.model.distribution.Distribution;
import io.simplexq.model.distribution.Exponential;
import io.simplexq.model.system.Moments;
import io.simplexq.model.theory.queue.Mg1;
import org.jspecify.annotations.Nullable;

/** One node under select-one. Its copies arrive as a Poisson process, so it is an M/G/1 queue. */
final class NodeQueue {
  /** Makes the gap of two exponential nodes with the same arrivals shrink to 3/4 at full load. */
  private static final double EXPONENT = Math.log(0.75) / Math.log(0.5);

  private final Distribution service;
  private final double rate;
  private final double wait;
  private final LatencyMinimum overlap;
  private double @Nullable [] projection;

  NodeQueue(Distribution service, double rate, LatencyMinimum overlap) {
    this.service = service;
    this.rate = rate;
    this.overlap = overlap;
    this.wait = Mg1.meanWait(new Moments(service.mean(), service.secondMoment()), rate);
  }

  double meanLatency() {
    return service.mean() + wait;
  }

  /**
   * The mean time until both this node and its peer have served a read.
   *
   * <p>That is their average latency plus half the mean gap between them. Thomasian and Tantawi
   * take the nodes as independent, which overstates the gap; it is narrowed here by as much as the
   * {@code sharedRate} of reads that go to both makes their queues move together. For equal
   * exponential nodes that share all their reads, the result is the exact (12 - ρ) / 8(μ - λ).
   */
  double meanLatencyWith(NodeQueue peer, double sharedRate) {
    double sum = meanLatency() + peer.meanLatency();
    if (Double.isInfinite(sum)) {
      return sum;
    }
    double offset = meanLatency() - peer.meanLatency();
    double gap = sum - 2 * independentMinimum(peer);
    double kept = 1 - Math.sqrt(waitShare() * peer.waitShare()) * narrowing(peer, sharedRate);
    double spread = kept * kept * Math.max(0, gap * gap - offset * offset);
    return (sum + Math.sqrt(offset * offset + spread)) / 2;
  }

  private double independentMinimum(NodeQueue peer) {
    if (service instanceof Exponential && peer.service instanceof Exponential) {
      return 1 / (1 / meanLatency() + 1 / peer.meanLatency());
    }
    double bothIdle = (1 - rate * service.mean()) * (1 - peer.rate * peer.service.mean());
    return LatencyMinimum.dot(projection(), peer.projection())
        + bothIdle * overlap.blur(service, peer.service);
  }

  /** How much of the gap goes at full load, from the correlation of the work that arrives. */
  private double narrowing(NodeQueue peer, double sharedRate) {
    if (wait == 0 || peer.wait == 0) {
      return 0;
    }
    double shared = Math.sqrt(sharedRate / rate * (sharedRate / peer.rate));
    double correlation = shared * Math.sqrt(steadiness() * peer.steadiness());
    return 1 - Math.pow(Math.max(0, 1 - correlation), EXPONENT);
  }

  /** E[V]² / E[V²]: 1 for a constant, 1/2 for an exponential. */
  private double steadiness() {
    return service.mean() * service.mean() / service.secondMoment();
  }

  /** How much of the latency's spread comes from waiting: ρ for an exponential. */
  private double waitShare() {
    return wait == 0 ? 0 : wait / (wait + service.mean() * Math.max(0, 1 / steadiness() - 1));
  }

  private double[] projection() {
    if (projection == null) {
      projection = overlap.project(service, rate);
    }
    return projection;
  }
}
