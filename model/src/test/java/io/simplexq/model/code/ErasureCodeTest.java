package io.simplexq.model.code;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.simplexq.model.matrix.GeneratorMatrix;
import io.simplexq.model.text.BadInputException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.hipparchus.util.Combinations;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ErasureCodeTest {
  private static BitSet without(Code code, int[] lost) {
    BitSet available = new BitSet();
    available.set(0, code.nodes());
    IntStream.of(lost).forEach(available::clear);
    return available;
  }

  private static double shareSurvived(Code code, int losses) {
    GeneratorMatrix matrix = code.generator();
    List<Boolean> survived = new ArrayList<>();
    new Combinations(code.nodes(), losses)
        .forEach(lost -> survived.add(matrix.spansAll(without(code, lost))));
    return (double) Collections.frequency(survived, true) / survived.size();
  }

  @Property(seed = "1", tries = 200)
  void anyKBlocksOfAReedSolomonCodeDecode(
      @ForAll @IntRange(min = 1, max = 26) int symbols, @ForAll long seed) {
    Random random = new Random(seed);
    Code code = new ReedSolomonCode(symbols, 1 + random.nextInt(32 - symbols));
    GeneratorMatrix matrix = code.generator();
    byte[][] data = new byte[symbols][9];
    Stream.of(data).forEach(random::nextBytes);
    BitSet available =
        without(
            code, random.ints(0, code.nodes()).distinct().limit(code.nodes() - symbols).toArray());
    for (int symbol = 0; symbol < symbols; symbol++) {
      assertThat(
              matrix
                  .decoding(symbol, available)
                  .orElseThrow()
                  .apply(place -> matrix.encoding(place).apply(source -> data[source])))
          .isEqualTo(data[symbol]);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "'rs:6,3', 3",
    "'rs:10,4', 4",
    "'lrc:12,2,2', 3",
    "'lrc:6,2,2', 3",
    "'lrc:6,3,1', 2",
    "'lrc:8,2,3', 4",
    "'lrc:4,2,0', 1",
    "'lrc:16,1,2', 3"
  })
  void theToleranceIsTheMostLossesThatAreAlwaysSurvived(String spec, int tolerated) {
    Code code = Code.parse(spec);
    assertThat(code.spec()).isEqualTo(spec);
    assertThat(code.failuresTolerated()).isEqualTo(tolerated);
    assertThat(shareSurvived(code, tolerated)).isEqualTo(1);
    assertThat(shareSurvived(code, tolerated + 1)).isLessThan(1);
  }

  /** Huang et al. give 86 % for both. */
  @ParameterizedTest
  @ValueSource(strings = {"lrc:12,2,2", "lrc:6,2,2"})
  void anLrcSurvivesAsManyLossesOfFourAsAzures(String spec) {
    assertThat(shareSurvived(Code.parse(spec), 4)).isCloseTo(0.86, within(0.005));
  }

  @Test
  void anLrcRebuildsFromItsLocalGroupWhileThatIsWhole() {
    Code code = Code.parse("lrc:12,2,2");
    assertThat(
            code.generator().rebuilding(7, without(code, new int[] {7, 0})).orElseThrow().sources())
        .containsExactly(6, 8, 9, 10, 11, code.nodeNamed("l2"));
    assertThat(
            code.generator().rebuilding(7, without(code, new int[] {7, 8})).orElseThrow().sources())
        .hasSize(12)
        .contains(code.nodeNamed("g1"));
  }

  /** Stored blocks depend on these. */
  @Test
  void theCoefficientsStayAsTheyAre() {
    assertThat(Code.parse("rs:4,2").generator().encoding(4).coefficients())
        .containsExactly(1, 1, 1, 1);
    assertThat(Code.parse("rs:4,2").generator().encoding(5).coefficients())
        .containsExactly(236, 109, 80, 56);
    assertThat(Code.parse("lrc:4,2,2").generator().encoding(6).coefficients())
        .containsExactly(1, 152, 2, 45);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "rs:6",
        "rs:27,1",
        "rs:26,7",
        "rs:6,0",
        "lrc:7,2,2",
        "lrc:6,0,2",
        "lrc:6,2",
        "ec:4,2"
      })
  void aBadCodeIsRefused(String spec) {
    assertThatThrownBy(() -> Code.parse(spec))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(spec);
  }
}
