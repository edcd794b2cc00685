package io.simplexq.loadgen.store;

import static java.util.Objects.requireNonNull;

import io.simplexq.emulator.store.Manifest;
import io.simplexq.model.code.Blocks;
import io.simplexq.model.code.Code;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Computes blocks of one version from the fewest nodes whose blocks turn out to be sound. It is the
 * only class of the store that knows how blocks combine.
 */
final class BlockSolver {
  private final StoreCluster cluster;
  private final Manifest manifest;
  private final SourceRanking ranking;
  private long bytesRead;

  BlockSolver(StoreCluster cluster, Manifest manifest) {
    this.cluster = cluster;
    this.manifest = manifest;
    this.ranking = new SourceRanking(cluster.code().nodes(), System::nanoTime);
  }

  /** Whether the blocks in these places give every symbol. */
  static boolean spansData(Code code, BitSet places) {
    return Blocks.spansAll(code, places);
  }

  static byte[] encode(Code code, int place, byte[][] symbols) {
    return Blocks.encode(code, place, symbols);
  }

  /** The bytes of the blocks that went into results. */
  long bytesRead() {
    return bytesRead;
  }

  /** Starts to read a stripe's symbols, around nodes that are slow or lack blocks. */
  StripeRead readSymbols(int stripe) {
    List<Integer> symbols =
        IntStream.range(0, cluster.code().symbols()).mapToObj(symbol -> 1 << symbol).toList();
    return new StripeRead(stripe, symbols, place -> true, true);
  }

  /** Starts to read the fewest blocks that give one place's block, however slow they are. */
  StripeRead rebuild(int stripe, int place, IntPredicate sound) {
    return new StripeRead(stripe, List.of(cluster.code().content(place)), sound, false);
  }

  /** The blocks that are wanted of one stripe. No node is asked twice. */
  final class StripeRead {
    private final int stripe;
    private final List<Integer> contents;
    private final IntPredicate worthAsking;
    private final boolean avoidsSlowNodes;
    private final Map<Integer, CompletableFuture<Optional<byte[]>>> fetches = new HashMap<>();
    private final BitSet arrived = new BitSet();
    private final BitSet missing = new BitSet();
    private List<List<Integer>> sources = List.of();

    private StripeRead(
        int stripe, List<Integer> contents, IntPredicate worthAsking, boolean avoidsSlowNodes) {
      this.stripe = stripe;
      this.contents = contents;
      this.worthAsking = worthAsking;
      this.avoidsSlowNodes = avoidsSlowNodes;
      plan();
    }

    int stripe() {
      return stripe;
    }

    /** The wanted blocks in order. One that the sound blocks do not span is empty. */
    List<Optional<byte[]>> await() {
      if (!hasAllSources()) {
        do {
          plan();
          awaitOneSource();
        } while (!hasAllSources());
      }
      return sources.stream().map(this::combine).toList();
    }

    /** Chooses sources in the light of what is known by now, and asks those not yet asked. */
    private void plan() {
      sources = contents.stream().map(this::bestSources).toList();
      sources.stream()
          .flatMap(List::stream)
          .forEach(
              place ->
                  fetches.computeIfAbsent(place, p -> cluster.node(p).fetch(manifest, stripe)));
    }

    /** The fewest places that give the content, among those of the best rank that can. */
    private List<Integer> bestSources(int content) {
      List<Integer> usable =
          cluster.placed().keySet().stream()
              .filter(place -> worthAsking.test(place) && !missing.get(place))
              .toList();
      for (int rank : usable.stream().mapToInt(this::rank).distinct().sorted().toArray()) {
        BitSet candidates = new BitSet();
        usable.forEach(place -> candidates.set(place, rank(place) <= rank));
        Optional<List<Integer>> found = Blocks.sources(cluster.code(), content, candidates);
        if (found.isPresent()) {
          return found.get();
        }
      }
      return List.of();
    }

    private int rank(int place) {
      return avoidsSlowNodes && !arrived.get(place) ? ranking.strikes(place) : 0;
    }

    private boolean hasAllSources() {
      fetches.forEach(
          (place, fetch) -> {
            if (fetch.isDone() && fetch.join().isPresent()) {
              arrived.set(place);
            } else if (fetch.isDone() && !missing.get(place) && fetch.join().isEmpty()) {
              missing.set(place);
              ranking.strike(place); // A node that lacks one block often lacks the next.
            }
          });
      return sources.stream().flatMap(List::stream).allMatch(arrived::get);
    }

    private void awaitOneSource() {
      sources.stream()
          .flatMap(List::stream)
          .filter(place -> !fetch(place).isDone())
          .findFirst()
          .ifPresent(place -> ranking.await(place, fetch(place)));
    }

    private Optional<byte[]> combine(List<Integer> places) {
      bytesRead += (long) places.size() * manifest.blockBytes();
      if (places.size() <= 1) {
        return places.stream().findFirst().flatMap(place -> fetch(place).join());
      }
      byte[] sum = new byte[manifest.blockBytes()];
      places.forEach(place -> Blocks.xorInto(sum, fetch(place).join().orElseThrow()));
      return Optional.of(sum);
    }

    private CompletableFuture<Optional<byte[]>> fetch(int place) {
      return requireNonNull(fetches.get(place));
    }
  }
}
