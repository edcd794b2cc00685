package io.simplexq.emulator.store;

import static java.util.Objects.requireNonNull;

import io.simplexq.emulator.disk.Manifest;
import io.simplexq.model.matrix.Combination;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Computes blocks of one version from the fewest nodes whose blocks turn out to be sound. */
final class StripeFetcher {
  private final StoreCluster cluster;
  private final StripeCodec codec;
  private final Manifest manifest;
  private final SourceRanking ranking;

  StripeFetcher(StoreCluster cluster, Manifest manifest) {
    this.cluster = cluster;
    this.codec = new StripeCodec(cluster.code());
    this.manifest = manifest;
    this.ranking = new SourceRanking(cluster.code().nodes(), System::nanoTime);
  }

  /** Starts to read a stripe's symbols, around nodes that are slow or lack blocks. */
  StripeRead readSymbols(int stripe) {
    return new StripeRead(stripe, this::decodeFromBestRanks);
  }

  /** Starts to read the fewest sound blocks that give the wanted places', however slow they are. */
  StripeRead rebuild(int stripe, List<Integer> wanted, BitSet sound) {
    return new StripeRead(
        stripe,
        read -> {
          BitSet sources = read.usablePlaces();
          sources.and(sound);
          return codec.rebuilding(wanted, sources);
        });
  }

  /** For each symbol, the fewest places that give it among those of the best rank that can. */
  private List<Optional<Combination>> decodeFromBestRanks(StripeRead read) {
    BitSet usable = read.usablePlaces();
    List<BitSet> widening = new ArrayList<>();
    for (int rank : usable.stream().map(read::rank).distinct().sorted().toArray()) {
      BitSet candidates = new BitSet();
      usable.stream().filter(place -> read.rank(place) <= rank).forEach(candidates::set);
      widening.add(candidates);
    }
    return IntStream.range(0, cluster.code().symbols())
        .mapToObj(
            symbol ->
                widening.stream()
                    .flatMap(candidates -> codec.decoding(symbol, candidates).stream())
                    .findFirst())
        .toList();
  }

  /** The blocks that are wanted of one stripe. No node is asked twice. */
  final class StripeRead {
    final int stripe;
    private final Function<StripeRead, List<Optional<Combination>>> planner;
    private final Map<Integer, CompletableFuture<Optional<byte[]>>> fetches = new HashMap<>();
    private final BitSet arrived = new BitSet();
    private final BitSet missing = new BitSet();
    private final BitSet used = new BitSet();
    private List<Optional<Combination>> sums = List.of();

    private StripeRead(int stripe, Function<StripeRead, List<Optional<Combination>>> planner) {
      this.stripe = stripe;
      this.planner = planner;
      plan();
    }

    /** The wanted blocks in order. One that the sound blocks do not span is empty. */
    List<Optional<byte[]>> await() {
      awaitSources();
      return IntStream.range(0, sums.size()).mapToObj(this::block).toList();
    }

    void awaitSources() {
      while (!hasAllSources()) {
        plan();
        awaitOneSource();
      }
    }

    /** Computes one of the wanted blocks, after {@link #awaitSources}. */
    Optional<byte[]> block(int index) {
      return sums.get(index).map(this::combine);
    }

    /** The bytes of the distinct blocks that have gone into results so far. */
    long bytesUsed() {
      return (long) used.cardinality() * manifest.blockBytes();
    }

    /** Chooses sources in the light of what is known by now, and asks those not yet asked. */
    private void plan() {
      sums = planner.apply(this);
      for (int place : sources().toList()) {
        fetches.computeIfAbsent(place, p -> cluster.node(p).fetch(manifest, stripe));
      }
    }

    private BitSet usablePlaces() {
      BitSet usable = new BitSet();
      cluster.placed().keySet().forEach(usable::set);
      usable.andNot(missing);
      return usable;
    }

    private int rank(int place) {
      return arrived.get(place) ? 0 : ranking.strikes(place);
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
      IntStream.of(sum.sources()).forEach(used::set);
      return sum.apply(place -> fetch(place).join().orElseThrow());
    }

    private CompletableFuture<Optional<byte[]>> fetch(int place) {
      return requireNonNull(fetches.get(place));
    }
  }
}
