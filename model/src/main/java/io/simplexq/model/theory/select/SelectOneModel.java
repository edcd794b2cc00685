package io.simplexq.model.theory.select;

import io.simplexq.model.code.Code;
import io.simplexq.model.distribution.Distribution;
import io.simplexq.model.system.StorageSystem;
import io.simplexq.model.text.BadInputException;
import io.simplexq.model.theory.queue.Mg1;
import io.simplexq.model.theory.queue.QueueMix;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** Select-one on one system, at any weights. Not thread-safe: it keeps workings. */
public final class SelectOneModel {
  final StorageSystem system;

  /** By symbol, the nodes of each recovery set. */
  final int[][][] sets;

  /** Equal distributions are one object here, so that workings can be kept by identity. */
  private final List<Distribution> services;

  private final LatencyMinimum overlap;

  public SelectOneModel(StorageSystem system) {
    this.system = system;
    Code code = system.code();
    sets = IntStream.range(0, code.symbols()).mapToObj(code::recoverySets).toArray(int[][][]::new);
    List<Distribution> given = system.services();
    services = given.stream().map(service -> given.get(given.indexOf(service))).toList();
    overlap = new LatencyMinimum(services);
  }

  /** The mean latency of the reads of some symbols, taken in equal shares. */
  public double meanLatency(List<Integer> symbols) {
    double[] weights = weights();
    NodeQueue[] nodes = nodes(weights);
    return symbols.stream().mapToDouble(s -> meanLatency(s, weights, nodes)).sum() / symbols.size();
  }

  /** The mean over all requests; with no traffic, that of a hot one. */
  double overallMeanLatency(double[] weights) {
    NodeQueue[] nodes = nodes(weights);
    if (system.totalColdRate() == 0) {
      return meanLatency(system.hotSymbol(), weights, nodes);
    }
    double sum = 0;
    for (int symbol = 0; symbol < sets.length; symbol++) {
      sum += Mg1.times(system.rate(symbol), meanLatency(symbol, weights, nodes));
    }
    return sum / system.totalRate();
  }

  private double meanLatency(int symbol, double[] weights, NodeQueue[] nodes) {
    double sum = 0;
    for (int i = 0; i < weights.length; i++) {
      if (weights[i] > 0) {
        int[] set = sets[symbol][i];
        NodeQueue node = nodes[set[0]];
        double shared = weights[i] * system.rate(symbol);
        sum +=
            weights[i]
                * (set.length == 1
                    ? node.meanLatency()
                    : node.meanLatencyWith(nodes[set[1]], shared));
      }
    }
    return sum;
  }

  /** The queues that some symbols' reads go through, if each read goes to a single node. */
  public Optional<QueueMix> queues(List<Integer> symbols) {
    double[] weights = weights();
    double[] rates = nodeRates(weights, system.hotRate(), system.coldRate());
    Map<Map.Entry<Distribution, Double>, Mg1> alike = new HashMap<>();
    QueueMix mix = new QueueMix();
    for (int symbol : symbols) {
      for (int i = 0; i < weights.length; i++) {
        int[] set = sets[symbol][i];
        if (set.length > 1 && weights[i] > 0) {
          return Optional.empty();
        }
        Mg1 queue =
            alike.computeIfAbsent(
                Map.entry(services.get(set[0]), rates[set[0]]),
                node -> new Mg1(node.getKey(), node.getValue()));
        mix.add(queue, weights[i] / symbols.size());
      }
    }
    return Optional.of(mix);
  }

  /** The hot rate that fills the first of the nodes that hot reads use. */
  public double capacity() {
    return capacity(weights());
  }

  double capacity(double[] weights) {
    double[] hot = nodeRates(weights, 1, 0);
    double[] cold = nodeRates(weights, 0, system.coldRate());
    return IntStream.range(0, hot.length)
        .filter(node -> hot[node] > 0)
        .mapToDouble(node -> Math.max(0, 1 / services.get(node).mean() - cold[node]) / hot[node])
        .min()
        .orElseThrow();
  }

  public boolean isColdStable() {
    double[] cold = nodeRates(weights(), 0, system.coldRate());
    return IntStream.range(0, cold.length)
        .allMatch(node -> Mg1.isStable(Mg1.times(cold[node], services.get(node).mean())));
  }

  /** The copies a second that each node receives. */
  double[] nodeRates(double[] weights, double hotRate, double coldRate) {
    double[] rates = new double[services.size()];
    for (int symbol = 0; symbol < sets.length; symbol++) {
      for (int i = 0; i < weights.length; i++) {
        for (int node : sets[symbol][i]) {
          rates[node] += weights[i] * (symbol == system.hotSymbol() ? hotRate : coldRate);
        }
      }
    }
    return rates;
  }

  private NodeQueue[] nodes(double[] weights) {
    double[] rates = nodeRates(weights, system.hotRate(), system.coldRate());
    NodeQueue[] nodes = new NodeQueue[rates.length];
    Arrays.setAll(nodes, node -> new NodeQueue(services.get(node), rates[node], overlap));
    return nodes;
  }

  /** The system's own weights, as probabilities. */
  public double[] weights() {
    double[] weights = system.weights().stream().mapToDouble(Double::doubleValue).toArray();
    double sum = Arrays.stream(weights).sum();
    if (!(sum > 0 && Double.isFinite(sum)) || Arrays.stream(weights).anyMatch(w -> w < 0)) {
      throw new BadInputException(
          "the weights " + system.weights() + " are not probabilities; make them add up to 1");
    }
    return normalized(weights);
  }

  static double[] normalized(double[] weights) {
    double sum = Arrays.stream(weights).sum();
    return Arrays.stream(weights).map(weight -> weight / sum).toArray();
  }
}
