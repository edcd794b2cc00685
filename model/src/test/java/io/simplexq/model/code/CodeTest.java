package io.simplexq.model.code;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.simplexq.model.text.BadInputException;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CodeTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "simplex:2",
        "simplex:3",
        "simplex:4",
        "simplex:5",
        "simplex:6",
        "simplex:7",
        "replication:3,4"
      })
  void everyRecoverySetGivesItsSymbolBack(String spec) {
    Code code = Code.parse(spec);
    byte[][] symbols = randomBlocks(code);
    for (int symbol = 0; symbol < code.symbols(); symbol++) {
      int[][] sets = code.recoverySets(symbol);
      assertThat(sets).hasNumberOfRows(code.availability() + 1);
      assertThat(sets[0]).hasSize(1);
      assertThat(Arrays.stream(sets).flatMapToInt(Arrays::stream)).doesNotHaveDuplicates();
      for (int[] set : sets) {
        assertThat(decode(code, Arrays.stream(set).boxed().toList(), symbols))
            .isEqualTo(symbols[symbol]);
      }
    }
    assertThat(code.spec()).isEqualTo(spec);
  }

  @Test
  void sourcesAreTheFewestNodesUnderEveryLoss() {
    Code code = new SimplexCode(3);
    byte[][] symbols = randomBlocks(code);
    for (int up = 0; up < 128; up++) {
      BitSet available = BitSet.valueOf(new long[] {up});
      for (int symbol = 0; symbol < 3; symbol++) {
        Optional<List<Integer>> sources = Blocks.sources(code, 1 << symbol, available);
        assertThat(sources.map(List::size)).isEqualTo(fewestByBruteForce(code, symbol, up));
        if (sources.isPresent()) {
          assertThat(sources.get()).allMatch(available::get);
          assertThat(decode(code, sources.get(), symbols)).isEqualTo(symbols[symbol]);
        }
      }
    }
  }

  @Property(seed = "2", tries = 50)
  void everySymbolSurvivesTheToleratedLosses(
      @ForAll @IntRange(min = 2, max = 7) int k, @ForAll long seed) {
    Code code = new SimplexCode(k);
    BitSet available = new BitSet();
    new Random(seed)
        .ints(0, code.nodes())
        .distinct()
        .limit(code.nodes() - code.failuresTolerated())
        .forEach(available::set);
    for (int symbol = 0; symbol < k; symbol++) {
      assertThat(Blocks.sources(code, 1 << symbol, available)).isPresent();
    }
  }

  @Test
  void findsNodesAndSymbolsByName() {
    Code code = Code.parse(" Simplex:3");
    assertThat(code.nodeName(code.nodeNamed("C + a"))).isEqualTo("a+c");
    assertThat(code.symbolNamed("b")).isEqualTo(1);
    assertThat(new ReplicationCode(2, 3).nodeNamed("b2")).isEqualTo(4);
    assertThat(SimplexCode.onNodes(15).symbols()).isEqualTo(4);
    assertThatThrownBy(() -> code.nodeNamed("d")).hasMessageContaining("its nodes are a, b, a+b");
    assertThatThrownBy(() -> code.symbolNamed("d")).hasMessageContaining("are a, b, c");
    assertThatThrownBy(() -> SimplexCode.onNodes(8)).hasMessageContaining("8 nodes");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "simplex:1|from 2 to 7",
        "simplex:8|from 2 to 7",
        "replication:3,0|from 1 to 16",
        "mds:9,6|not a code"
      })
  void refusesBadCodes(String spec, String complaint) {
    assertThatThrownBy(() -> Code.parse(spec))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(complaint);
  }

  private static Optional<Integer> fewestByBruteForce(Code code, int symbol, int up) {
    return IntStream.range(1, 128)
        .filter(set -> (set & ~up) == 0)
        .filter(
            set ->
                BitSet.valueOf(new long[] {set}).stream()
                        .map(code::content)
                        .reduce(0, (a, b) -> a ^ b)
                    == 1 << symbol)
        .mapToObj(Integer::bitCount)
        .min(Integer::compare);
  }

  private static byte[] decode(Code code, List<Integer> nodes, byte[][] symbols) {
    byte[] block = new byte[symbols[0].length];
    nodes.forEach(node -> Blocks.xorInto(block, Blocks.encode(code, node, symbols)));
    return block;
  }

  private static byte[][] randomBlocks(Code code) {
    byte[][] symbols = new byte[code.symbols()][67];
    Arrays.stream(symbols).forEach(new Random(3)::nextBytes);
    return symbols;
  }
}
