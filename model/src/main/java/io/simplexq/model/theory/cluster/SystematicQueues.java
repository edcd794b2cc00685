package io.simplexq.model.theory.cluster;

import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.deployment.RequestClass;
import io.simplexq.model.distribution.Distribution;
import io.simplexq.model.system.Percentiles;
import io.simplexq.model.theory.capacity.NodeLoads;
import io.simplexq.model.theory.paper.SeparateQueues;
import io.simplexq.model.theory.query.Estimate;
import io.simplexq.model.theory.query.Query;
import io.simplexq.model.theory.queue.Mgc;
import io.simplexq.model.theory.queue.Quantiles;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Systematic-only block reads: each node is a queue, at the rate that its objects draw. */
public final class SystematicQueues {
  /** For percentiles, nodes whose idle shares are within this ratio count as one. */
  private static final double ALIKE = 1.02;

  /** Up to this E[V²] / E[V]², M/G/c is within about 5 % unless the tail is a power. */
  private static final double MOST_SPREAD = 4;

  private record Band(Distribution service, long index) {}

  private SystematicQueues() {}

  public static Estimate withOneSlot(Query query) {
    return query.isOneStripe() ? SeparateQueues.estimate(query) : estimate(query);
  }

  public static Estimate estimate(Query query) {
    NodeLoads shares = loads(query, query.type());
    double[] rates = nodeRates(query);
    Map<Mgc, Double> queues = new LinkedHashMap<>();
    for (int node = 0; node < rates.length; node++) {
      if (shares.reads(node) > 0) {
        Deployment deployment = query.deployment();
        queues.merge(
            new Mgc(deployment.service(node), deployment.device().slots(), rates[node]),
            shares.reads(node),
            Double::sum);
      }
    }
    double mean =
        queues.entrySet().stream()
            .mapToDouble(queue -> queue.getValue() * queue.getKey().meanLatency())
            .sum();
    return Estimate.of(mean, () -> percentiles(queues));
  }

  /** Of the M/G/c model. */
  public static Optional<String> caveat(Deployment deployment) {
    boolean hasRareLongService =
        deployment.services().stream()
            .anyMatch(
                service ->
                    Double.isFinite(service.tailIndex())
                        || service.secondMoment() > MOST_SPREAD * service.mean() * service.mean());
    return deployment.device().slots() > 1 && hasRareLongService
        ? Optional.of(
            "systematic-mmc is rough where a rare service is far longer than the rest, so it can be"
                + " low at high load, and its p99 most of all; go by the simulated figures")
        : Optional.empty();
  }

  /** Whether every object was placed, and none sampled. */
  public static boolean knowsRates(Query query) {
    return loads(query, query.deployment().leadClass()).isExact();
  }

  private static double[] nodeRates(Query query) {
    Deployment deployment = query.deployment();
    double[] rates = new double[deployment.nodes()];
    for (RequestClass type :
        query.isOneStripe() ? deployment.classes() : List.of(RequestClass.ALL)) {
      NodeLoads loads = loads(query, type);
      Arrays.setAll(rates, node -> rates[node] + deployment.rate(type) * loads.reads(node));
    }
    return rates;
  }

  private static NodeLoads loads(Query query, RequestClass type) {
    return NodeLoads.of(query.rule(), query.deployment(), type);
  }

  private static Optional<Percentiles> percentiles(Map<Mgc, Double> queues) {
    if (!queues.keySet().stream().allMatch(Mgc::isStable)) {
      return Optional.empty();
    }
    Map<Band, List<Mgc>> bands = new LinkedHashMap<>();
    for (Mgc queue : queues.keySet()) {
      long index =
          Math.round(Math.log1p(-queue.load()) / Math.log(ALIKE) * Math.sqrt(queue.servers()));
      bands.computeIfAbsent(new Band(queue.service(), index), any -> new ArrayList<>()).add(queue);
    }
    Map<Mgc, Double> merged = new LinkedHashMap<>();
    for (List<Mgc> band : bands.values()) {
      double share = 0;
      double rate = 0;
      for (Mgc queue : band) {
        share += queues.getOrDefault(queue, 0.0);
        rate += queues.getOrDefault(queue, 0.0) * queue.rate();
      }
      merged.put(new Mgc(band.get(0).service(), band.get(0).servers(), rate / share), share);
    }
    double startSeconds = merged.keySet().iterator().next().service().typicalSeconds();
    return Optional.of(Quantiles.ofMix(merged, Mgc::tail, startSeconds));
  }
}
