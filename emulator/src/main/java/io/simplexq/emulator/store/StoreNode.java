package io.simplexq.emulator.store;

import io.simplexq.emulator.client.Addresses;
import io.simplexq.emulator.disk.BlockAddress;
import io.simplexq.emulator.disk.Holding;
import io.simplexq.emulator.disk.Manifest;
import io.simplexq.emulator.failure.FailureException;
import io.simplexq.emulator.wire.Link;
import io.simplexq.emulator.wire.Storing;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;

/** A node that has answered, and the versions that it held when it did. */
record StoreNode(ReconnectingNode remote, List<Holding> holdings) {
  /** Fails if the node cannot say what it holds: it must not be taken for a blank one. */
  static CompletableFuture<StoreNode> of(ReconnectingNode remote) {
    return remote
        .call(new Storing.ListHoldings(), Storing.Holdings.class)
        .thenApply(answer -> new StoreNode(remote, answer.holdings()));
  }

  String address() {
    return Addresses.describe(remote.address());
  }

  boolean hasIdentity() {
    return remote.welcome().identity() != null;
  }

  boolean isBlank() {
    return !hasIdentity() && holdings.isEmpty();
  }

  boolean holds(Manifest manifest) {
    return holdings.stream().anyMatch(holding -> holding.manifest().equals(manifest));
  }

  /** Whether it holds a version that this one replaces. */
  boolean holdsOlderThan(Manifest manifest) {
    return holdings.stream()
        .map(Holding::manifest)
        .anyMatch(
            held -> held.name().equals(manifest.name()) && held.version() < manifest.version());
  }

  /** The highest version of any name, or 0. */
  long highestVersion() {
    return holdings.stream().mapToLong(holding -> holding.manifest().version()).max().orElse(0);
  }

  /** A block that is lost, damaged or out of reach is empty. */
  CompletableFuture<Optional<byte[]>> fetch(Manifest manifest, int stripe) {
    return remote
        .call(new Storing.Fetch(manifest.block(stripe)), Storing.Block.class)
        .thenApply(
            block ->
                Optional.of(block.bytes()).filter(bytes -> bytes.length == manifest.blockBytes()))
        .exceptionally(lost -> Optional.empty());
  }

  /**
   * Records in {@code unsound} what the node finds. If the call fails, every block counts as
   * unsound.
   */
  CompletableFuture<Void> scrub(Storing.Scrub scrub, BitSet unsound) {
    return remote
        .call(scrub, Storing.Unsound.class)
        .handle(
            (answer, lost) -> {
              IntStream.range(0, scrub.stripes())
                  .forEach(
                      i ->
                          unsound.set(
                              scrub.first().stripe() + i, lost != null || answer.stripes().get(i)));
              return null;
            });
  }

  CompletableFuture<Link.Done> write(BlockAddress address, byte[] block) {
    return remote.call(new Storing.Write(address, block), Link.Done.class);
  }

  CompletableFuture<Link.Done> start(Storing.Step step, Manifest manifest) {
    return remote.call(new Storing.Finish(step, manifest), Link.Done.class);
  }

  void finish(Storing.Step step, Manifest manifest) {
    FailureException.await(start(step, manifest));
  }
}
