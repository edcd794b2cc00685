package io.simplexq.model.code;

import io.simplexq.model.matrix.GaloisField;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Encodes and decodes blocks of bytes. */
public final class Blocks {
  private Blocks() {}

  /** XORs {@code source} into {@code target}. */
  public static void xorInto(byte[] target, byte[] source) {
    GaloisField.add(target, source, 0, target.length);
  }

  /** The block that a node holds, given one block for each symbol. */
  public static byte[] encode(Code code, int node, byte[][] symbols) {
    return code.generator().encoding(node).apply(symbol -> symbols[symbol]).clone();
  }

  /** Whether the available nodes give back every symbol. */
  public static boolean spansAll(Code code, BitSet available) {
    return code.generator().spansAll(available);
  }

  /**
   * The fewest of the available nodes whose blocks give the XOR of the symbols in {@code content},
   * or empty if they do not span it. This goes beyond the recovery sets: three nodes may serve
   * where no pair is left.
   */
  public static Optional<List<Integer>> sources(Code code, int content, BitSet available) {
    int[] target =
        IntStream.range(0, code.symbols()).map(symbol -> content >> symbol & 1).toArray();
    return code.generator()
        .solve(target, available)
        .map(sum -> Arrays.stream(sum.sources()).boxed().toList());
  }
}
