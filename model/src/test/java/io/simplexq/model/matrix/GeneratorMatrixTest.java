package io.simplexq.model.matrix;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.BitSet;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class GeneratorMatrixTest {
  /** Long multiplication, bit by bit. */
  private static int product(int a, int b) {
    int sum = 0;
    for (int bit = 7; bit >= 0; bit--) {
      sum = (sum << 1) ^ (sum >= 128 ? 0x11d : 0) ^ ((b >> bit & 1) * a);
    }
    return sum;
  }

  @Test
  void theFieldMultipliesAndDividesAsPolynomialsDo() {
    for (int a = 0; a < 256; a++) {
      for (int b = 1; b < 256; b++) {
        assertThat(GaloisField.multiply(a, b)).isEqualTo(product(a, b));
        assertThat(GaloisField.divide(product(a, b), b)).isEqualTo(a);
      }
    }
  }

  @Property(seed = "1", tries = 40)
  void aCombinationIsTheSumOfItsProductsAtAnyLength(@ForAll long seed) {
    Random random = new Random(seed);
    byte[][] blocks = new byte[3][1 + random.nextInt(20_000)];
    Stream.of(blocks).forEach(random::nextBytes);
    int[] coefficients = random.ints(3, 1, 1 << random.nextInt(1, 9)).toArray();
    byte[] expected = new byte[blocks[0].length];
    for (int i = 0; i < 3 * expected.length; i++) {
      expected[i / 3] ^= (byte) product(blocks[i % 3][i / 3] & 0xff, coefficients[i % 3]);
    }
    assertThat(Combination.of(coefficients).apply(source -> blocks[source])).isEqualTo(expected);
  }

  @Property(seed = "1", tries = 300)
  void whateverIsSolvedDecodesAndAllIsSolvedJustWhenThePlacesSpan(@ForAll long seed) {
    Random random = new Random(seed);
    int bound = random.nextBoolean() ? 2 : 256;
    GeneratorMatrix matrix =
        new GeneratorMatrix(
            8,
            4,
            (place, symbol) ->
                symbol != place % 4 && random.nextBoolean() ? 0 : random.nextInt(1, bound));
    byte[][] symbols = new byte[4][16];
    Stream.of(symbols).forEach(random::nextBytes);
    IntFunction<byte[]> stored = place -> matrix.encoding(place).apply(symbol -> symbols[symbol]);
    BitSet available = BitSet.valueOf(new long[] {random.nextInt(256)});
    int solved = 0;
    for (int symbol = 0; symbol < 4; symbol++) {
      Combination sum = matrix.decoding(symbol, available).orElse(null);
      if (sum != null) {
        assertThat(sum.apply(stored)).isEqualTo(symbols[symbol]);
        assertThat(IntStream.of(sum.sources()).allMatch(available::get)).isTrue();
        solved++;
      }
    }
    assertThat(solved == 4).isEqualTo(matrix.spansAll(available));
  }
}
