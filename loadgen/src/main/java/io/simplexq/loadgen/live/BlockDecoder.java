package io.simplexq.loadgen.live;

import io.simplexq.model.cache.RecentResults;
import io.simplexq.model.matrix.Combination;
import io.simplexq.model.matrix.GeneratorMatrix;
import java.util.BitSet;
import java.util.Optional;
import java.util.function.IntFunction;

/**
 * Decodes replies. It keeps each solution, as the same few sets complete request after request. Not
 * thread-safe.
 */
final class BlockDecoder {
  private static final int MOST_SOLUTIONS = 100_000;

  private record Problem(int symbol, BitSet places) {}

  private final GeneratorMatrix matrix;
  private final RecentResults<Problem, Combination> solutions = new RecentResults<>(MOST_SOLUTIONS);

  BlockDecoder(GeneratorMatrix matrix) {
    this.matrix = matrix;
  }

  /** A symbol, from the blocks of places that span it. Empty if their sizes differ. */
  Optional<byte[]> decode(int symbol, BitSet places, IntFunction<byte[]> blockOfPlace) {
    Combination sum =
        solutions.get(
            new Problem(symbol, places), () -> matrix.decoding(symbol, places).orElseThrow());
    int length = blockOfPlace.apply(sum.sources()[0]).length;
    for (int place : sum.sources()) {
      if (blockOfPlace.apply(place).length != length) {
        return Optional.empty();
      }
    }
    return Optional.of(sum.apply(blockOfPlace));
  }
}
