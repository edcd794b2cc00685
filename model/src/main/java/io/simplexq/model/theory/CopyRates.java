package io.simplexq.model.theory;

import io.simplexq.model.cache.RecentResults;
import io.simplexq.model.code.Code;
import io.simplexq.model.deployment.ClusterLayout;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.deployment.Placement;
import io.simplexq.model.deployment.Popularity;
import io.simplexq.model.deployment.ReadKind;
import io.simplexq.model.deployment.ReadRule;
import io.simplexq.model.deployment.RecoverySet;
import io.simplexq.model.deployment.RequestClass;
import io.simplexq.model.system.StorageSystem;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The copies that each node is sent, under a rule that does not look at the queues.
 *
 * @param perRequest by node, the copies that one request of a class sends there on average. The
 *     caller must not change it
 * @param exact false if a cluster had too many objects to place one by one, so that the least read
 *     were spread evenly
 */
record CopyRates(double[] perRequest, boolean exact) {
  /** Placing so many takes about a fifth of a second. */
  private static final long MOST_OBJECTS = 2_000_000;

  private static final RecentResults<List<Object>, CopyRates> PLACED = new RecentResults<>(32);

  /** Empty where the chance of a copy at each place has no simple formula. */
  static Optional<CopyRates> of(ReadRule rule, Deployment deployment, RequestClass type) {
    Code code = deployment.code();
    List<double[]> chances = new ArrayList<>();
    for (int symbol = 0; symbol < code.symbols(); symbol++) {
      (deployment.read() == ReadKind.STRIPE
              ? stripeChances(rule, code)
              : blockChances(rule, deployment.stripe(), symbol))
          .ifPresent(chances::add);
    }
    if (chances.isEmpty()) {
      return Optional.empty();
    }
    ClusterLayout cluster = deployment.cluster();
    return Optional.of(
        cluster == null
            ? onOneStripe(deployment, type, chances)
            : PLACED.get(
                List.of(rule, deployment.withLeadRate(0), type),
                () -> onCluster(deployment, cluster.popularity(), type, chances)));
  }

  private static Optional<double[]> blockChances(ReadRule rule, StorageSystem system, int symbol) {
    List<RecoverySet> sets = RecoverySet.of(system.code(), symbol);
    double[] chances = new double[system.code().nodes()];
    for (int set = 0; set < sets.size(); set++) {
      double chosen = (double) sets.get(set).needed() / sets.get(set).places().length;
      double chance =
          switch (rule.family()) {
            case REPLICATE_TO_ALL -> 1;
            case SYSTEMATIC_ONLY -> set == 0 ? 1 : 0;
            case SELECT_ONE -> system.weights().get(set) * chosen;
            case EXTRA -> Math.min(1, (1 + rule.parameter()) / sets.size()) * chosen;
            case FAIRNESS_FIRST, HEDGED, CEPH_FAST_READ -> Double.NaN;
          };
      if (Double.isNaN(chance)) {
        return Optional.empty();
      }
      for (int place : sets.get(set).places()) {
        chances[place] = chance;
      }
    }
    return Optional.of(chances);
  }

  private static Optional<double[]> stripeChances(ReadRule rule, Code code) {
    double[] chances = new double[code.nodes()];
    switch (rule.family()) {
      case REPLICATE_TO_ALL, CEPH_FAST_READ -> Arrays.fill(chances, 1);
      case SYSTEMATIC_ONLY ->
          IntStream.range(0, code.symbols())
              .forEach(symbol -> chances[RecoverySet.systematicPlace(code, symbol)] = 1);
      case SELECT_ONE, EXTRA -> {
        if (!RecoverySet.isMds(code)) {
          return Optional.empty();
        }
        Arrays.fill(chances, Math.min(1, (code.symbols() + rule.parameter()) / code.nodes()));
      }
      case FAIRNESS_FIRST, HEDGED -> {
        return Optional.empty();
      }
    }
    return Optional.of(chances);
  }

  private static CopyRates onOneStripe(
      Deployment deployment, RequestClass type, List<double[]> chances) {
    double[] copies = new double[deployment.nodes()];
    for (int symbol = 0; symbol < chances.size(); symbol++) {
      boolean hot = symbol == deployment.stripe().hotSymbol();
      for (int node = 0; hot == (type == RequestClass.HOT) && node < copies.length; node++) {
        copies[node] += chances.get(symbol)[node] / (hot ? 1 : chances.size() - 1);
      }
    }
    return new CopyRates(copies, true);
  }

  private static CopyRates onCluster(
      Deployment deployment, Popularity popularity, RequestClass type, List<double[]> chances) {
    Placement placement = deployment.placement();
    long first = type == RequestClass.COLD ? popularity.hotObjects() : 0;
    long end = type == RequestClass.HOT ? popularity.hotObjects() : popularity.objects();
    double classShare =
        type == RequestClass.ALL
            ? 1
            : type == RequestClass.HOT ? popularity.hotShare() : 1 - popularity.hotShare();
    long placedEnd = Math.min(Math.min(end, popularity.knownRanks()), first + MOST_OBJECTS);
    double[] copies = new double[placement.nodes()];
    double unplaced = 1;
    for (long rank = first; rank < placedEnd; rank++) {
      long object = popularity.object(rank);
      double share = popularity.share(rank) / classShare;
      double[] chance = chances.get(Math.max(0, deployment.symbolOf(object)));
      int[] nodes = placement.nodesOf(deployment.stripeOf(object));
      for (int place = 0; place < nodes.length; place++) {
        copies[nodes[place]] += share * chance[place];
      }
      unplaced -= share;
    }
    double even =
        placedEnd == end ? 0 : unplaced * Arrays.stream(chances.get(0)).sum() / copies.length;
    return new CopyRates(
        Arrays.stream(copies).map(placed -> placed + even).toArray(), placedEnd == end);
  }
}
