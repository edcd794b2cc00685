package io.simplexq.model.matrix;

import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * A sum of blocks, each times a coefficient that is not 0.
 *
 * @param sources the places in a stripe that the blocks come from; for encoding, the symbols
 */
public record Combination(int[] sources, int[] coefficients) {
  /** Small enough for the passes over one stretch to stay in the processor's cache. */
  private static final int STRETCH_BYTES = 8 << 10;

  /** The combination with these coefficients, by source. Sources with a 0 are left out. */
  static Combination of(int[] coefficientOfSource) {
    int[] sources =
        IntStream.range(0, coefficientOfSource.length)
            .filter(source -> coefficientOfSource[source] != 0)
            .toArray();
    return new Combination(
        sources, Arrays.stream(sources).map(source -> coefficientOfSource[source]).toArray());
  }

  /**
   * The sum of blocks of one size: a new block, or the source itself if it is the only one. It
   * follows Horner's rule over the bits of the coefficients, so it needs only XOR and doubling, and
   * a binary code only XOR.
   */
  public byte[] apply(IntFunction<byte[]> blockOfSource) {
    byte[][] blocks = new byte[sources.length][];
    Arrays.setAll(blocks, i -> blockOfSource.apply(sources[i]));
    if (sources.length == 1 && coefficients[0] == 1) {
      return blocks[0];
    }
    byte[] sum = new byte[blocks[0].length];
    int allBits = 0;
    for (int coefficient : coefficients) {
      allBits |= coefficient;
    }
    int topBit = Integer.highestOneBit(allBits);
    for (int from = 0; from < sum.length; from += STRETCH_BYTES) {
      int to = Math.min(sum.length, from + STRETCH_BYTES);
      for (int bit = topBit; bit > 0; bit >>= 1) {
        if (bit < topBit) {
          GaloisField.timesX(sum, from, to);
        }
        for (int i = 0; i < sources.length; i++) {
          if ((coefficients[i] & bit) != 0) {
            GaloisField.add(sum, blocks[i], from, to);
          }
        }
      }
    }
    return sum;
  }
}
