package io.simplexq.emulator.store;

import static io.simplexq.model.text.BadInputException.quote;
import static java.util.stream.Collectors.joining;

import io.simplexq.emulator.disk.Holding;
import io.simplexq.emulator.disk.Manifest;
import io.simplexq.emulator.failure.FailureException;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BinaryOperator;

/**
 * What the placed nodes hold. A name stands for its highest version that is a tombstone, or that
 * any node has committed.
 */
final class Catalog {
  /** Reached in 2079. It leaves room to count on after a clock that was far ahead. */
  private static final long LAST_CLOCK_GENERATION = 7L << 28;

  private static final BinaryOperator<Manifest> LATER =
      BinaryOperator.maxBy(Comparator.comparingLong(Manifest::version));

  private final Map<String, Manifest> latest = new TreeMap<>();
  private final StoreCluster cluster;

  Catalog(StoreCluster cluster) {
    this.cluster = cluster;
    for (StoreNode node : cluster.members()) {
      node.holdings().stream()
          .filter(holding -> holding.committed() || holding.manifest().isTombstone())
          .map(Holding::manifest)
          .forEach(manifest -> latest.merge(manifest.name(), manifest, LATER));
    }
  }

  List<Manifest> datasets() {
    return latest.values().stream().filter(manifest -> !manifest.isTombstone()).toList();
  }

  List<Manifest> tombstones() {
    return latest.values().stream().filter(Manifest::isTombstone).toList();
  }

  /** The name's dataset or tombstone. */
  Optional<Manifest> latest(String name) {
    return Optional.ofNullable(latest.get(name));
  }

  Optional<Manifest> dataset(String name) {
    return latest(name).filter(manifest -> !manifest.isTombstone());
  }

  /** "replaced" or "deleted", if a later version has taken this one's name. */
  Optional<String> fate(Manifest manifest) {
    return latest(manifest.name())
        .filter(later -> later.version() > manifest.version())
        .map(later -> later.isTombstone() ? "deleted" : "replaced");
  }

  FailureException notFound(String name) {
    String others =
        datasets().stream().limit(10).map(other -> quote(other.name())).collect(joining(", "));
    List<String> lines = new ArrayList<>(cluster.failures());
    lines.add(
        0,
        "no dataset named %s is on the nodes that answered; they hold %s"
            .formatted(quote(name), others.isEmpty() ? "nothing" : others));
    return new FailureException(lines);
  }

  /**
   * Higher than any version here. Its high half, the generation, is at least the clock's seconds,
   * so it is also higher than those on disks that are away. Its low half is random, so two puts at
   * once do not collide.
   */
  long nextVersion() {
    long highest = cluster.members().stream().mapToLong(StoreNode::highestVersion).max().orElse(0);
    long seconds =
        Duration.between(Manifest.FIRST_GENERATION, cluster.clock().instant()).toSeconds();
    long generation = Math.max((highest >>> 32) + 1, Math.min(seconds, LAST_CLOCK_GENERATION));
    return generation << 32 | Integer.toUnsignedLong(new SecureRandom().nextInt());
  }
}
