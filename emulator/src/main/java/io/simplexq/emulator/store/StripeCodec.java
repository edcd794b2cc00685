package io.simplexq.emulator.store;

import io.simplexq.model.cache.RecentResults;
import io.simplexq.model.code.Code;
import io.simplexq.model.matrix.Combination;
import io.simplexq.model.matrix.GeneratorMatrix;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * How the blocks at hand combine into those that are wanted. Most stripes of a dataset have the
 * same blocks at hand, so each question is solved once. Not thread-safe.
 */
final class StripeCodec {
  /** Bounds the cache of solutions: each stripe may have lost a different set of blocks. */
  private static final int MAX_ANSWERS = 4096;

  private record Decoding(int symbol, BitSet available) {}

  private record Rebuilding(List<Integer> wanted, BitSet available) {}

  private final GeneratorMatrix matrix;
  private final RecentResults<Decoding, Optional<Combination>> decodings =
      new RecentResults<>(MAX_ANSWERS);
  private final RecentResults<Rebuilding, List<Optional<Combination>>> rebuildings =
      new RecentResults<>(MAX_ANSWERS);

  StripeCodec(Code code) {
    matrix = code.generator();
  }

  /** How the fewest of the available places give a symbol, if they do. */
  Optional<Combination> decoding(int symbol, BitSet available) {
    return decodings.get(
        new Decoding(symbol, (BitSet) available.clone()), () -> matrix.decoding(symbol, available));
  }

  /** How the available places give each wanted place's block, sharing sources where they can. */
  List<Optional<Combination>> rebuilding(List<Integer> wanted, BitSet available) {
    return rebuildings.get(
        new Rebuilding(wanted, (BitSet) available.clone()),
        () -> rebuildTogether(wanted, available));
  }

  private List<Optional<Combination>> rebuildTogether(List<Integer> wanted, BitSet available) {
    BitSet read = new BitSet();
    List<Optional<Combination>> sums = new ArrayList<>();
    for (int place : wanted) {
      Optional<Combination> sum =
          matrix
              .rebuilding(place, read)
              .or(() -> withOneMore(place, read, available))
              .or(() -> matrix.rebuilding(place, available));
      sum.ifPresent(found -> IntStream.of(found.sources()).forEach(read::set));
      sums.add(sum);
    }
    return sums;
  }

  private Optional<Combination> withOneMore(int place, BitSet read, BitSet available) {
    for (int extra : available.stream().toArray()) {
      BitSet sources = (BitSet) read.clone();
      sources.set(extra);
      Optional<Combination> sum = matrix.rebuilding(place, sources);
      if (sum.isPresent()) {
        return sum;
      }
    }
    return Optional.empty();
  }
}
