package io.simplexq.emulator.store;

import static java.util.Objects.requireNonNull;

import io.simplexq.emulator.disk.Manifest;
import io.simplexq.model.code.Blocks;
import io.simplexq.model.code.Code;
import io.simplexq.model.matrix.Combination;
import io.simplexq.model.matrix.GeneratorMatrix;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Computes blocks of one version from the fewest nodes whose blocks turn out to be sound. It is the
 * only class of the store that knows how blocks combine.
 */
final class BlockSolver {
  /** A block that is wanted. */
  private interface Target {
    Optional<Combination> from(BitSet places);
  }

  private final StoreCluster cluster;
  private final GeneratorMatrix matrix;
  private final Manifest manifest;
  private final SourceRanking ranking;
  private long bytesRead;

  BlockSolver(StoreCluster cluster, Manifest manifest) {
    this.cluster = cluster;
    this.matrix = cluster.code().generator();
    this.manifest = manifest;
    this.ranking = new SourceRanking(cluster.code().nodes(), System::nanoTime);
  }

  /** Whether the blocks in these places give every symbol. */
  static boolean spansData(Code code, BitSet places) {
    return code.generator().spansAll(places);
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
    List<Target> symbols =
        IntStream.range(0, matrix.symbols())
            .<Target>mapToObj(symbol -> places -> matrix.decoding(symbol, places))
            .toList();
    return new StripeRead(stripe, symbols, place -> true, true);
  }

  /** Starts to read the fewest blocks that give one place's block, however slow they are. */
  StripeRead rebuild(int stripe, int place, IntPredicate sound) {
    return new StripeRead(
        stripe, List.of(places -> matrix.rebuilding(place, places)), sound, false);
  }

  /** The blocks that are wanted of one stripe. No node is asked twice. */
  final class StripeRead {
    private final int stripe;
    private final List<Target> targets;
    private final IntPredicate worthAsking;
    private final boolean avoidsSlowNodes;
    private final Map<Integer, CompletableFuture<Optional<byte[]>>> fetches = new HashMap<>();
    private final BitSet arrived = new BitSet();
    private final BitSet missing = new BitSet();
    private List<Optional<Combination>> sums = List.of();

    private StripeRead(
        int stripe, List<Target> targets, IntPredicate worthAsking, boolean avoidsSlowNodes) {
      this.stripe = stripe;
      this.targets = targets;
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
      return sums.stream().map(sum -> sum.map(this::combine)).toList();
    }

    /** Chooses sources in the light of what is known by now, and asks those not yet asked. */
    private void plan() {
      sums = targets.stream().map(this::bestSum).toList();
      sources()
          .forEach(
              place ->
                  fetches.computeIfAbsent(place, p -> cluster.node(p).fetch(manifest, stripe)));
    }

    /** The fewest places that give a block, among those of the best rank that can. */
    private Optional<Combination> bestSum(Target target) {
      List<Integer> usable =
          cluster.placed().keySet().stream()
              .filter(place -> worthAsking.test(place) && !missing.get(place))
              .toList();
      for (int rank : usable.stream().mapToInt(this::rank).distinct().sorted().toArray()) {
        BitSet candidates = new BitSet();
        usable.forEach(place -> candidates.set(place, rank(place) <= rank));
        Optional<Combination> found = target.from(candidates);
        if (found.isPresent()) {
          return found;
        }
      }
      return Optional.empty();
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
      return sources().allMatch(arrived::get);
    }

    private void awaitOneSource() {
      sources()
          .filter(place -> !fetch(place).isDone())
          .findFirst()
          .ifPresent(place -> ranking.await(place, fetch(place)));
    }

    private Stream<Integer> sources() {
      return sums.stream()
          .flatMap(Optional::stream)
          .flatMapToInt(sum -> IntStream.of(sum.sources()))
          .boxed();
    }

    private byte[] combine(Combination sum) {
      bytesRead += (long) sum.sources().length * manifest.blockBytes();
      return sum.apply(place -> fetch(place).join().orElseThrow());
    }

    private CompletableFuture<Optional<byte[]>> fetch(int place) {
      return requireNonNull(fetches.get(place));
    }
  }
}
