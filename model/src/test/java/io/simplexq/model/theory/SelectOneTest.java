package io.simplexq.model.theory;

import static io.simplexq.model.system.Policy.SELECT_ONE;
import static io.simplexq.model.theory.Systems.EXP;
import static io.simplexq.model.theory.Systems.hot;
import static io.simplexq.model.theory.Systems.simplex;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.simplexq.model.distribution.Distribution;
import io.simplexq.model.distribution.Distributions;
import io.simplexq.model.system.Kind;
import io.simplexq.model.system.Prediction;
import io.simplexq.model.system.StorageSystem;
import io.simplexq.model.text.BadInputException;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.Tag;
import net.jqwik.api.constraints.DoubleRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SelectOneTest {
  @Provide
  Arbitrary<StorageSystem> systems() {
    return Systems.extreme();
  }

  @Property(seed = "31", tries = 30)
  void exponentialServiceGivesThePapersFormula(
      @ForAll @DoubleRange(max = 1) double systematic,
      @ForAll @DoubleRange(max = 0.99) double rate) {
    double pair = 1 - systematic;
    Prediction prediction =
        hot(
            "fork-join",
            SELECT_ONE,
            simplex(2, EXP, rate, 0).withWeights(List.of(systematic, pair)));
    assertThat(prediction.kind()).isEqualTo(Kind.EXACT);
    assertThat(prediction.mean())
        .isCloseTo(
            systematic / (1 - systematic * rate)
                + pair * (12 - pair * rate) / (8 * (1 - pair * rate)),
            withinPercentage(1e-8));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "exp:1s|0.4|2",
        "const:1s|0|10",
        "shifted-exp:1s,0.3s|0|10",
        "bernoulli:1s,8s,0.2|0.2|10",
        "lognormal:1s,1|0|10"
      })
  void followsSimulation(String spec, double coldShare, double percent) {
    Distribution service = Distributions.parse(spec);
    double total = 0.7 * 4 / service.mean();
    StorageSystem system = simplex(3, service, total * (1 - coldShare), total * coldShare / 2);
    Prediction prediction = hot("fork-join", SELECT_ONE, system);
    assertThat(prediction.kind()).isEqualTo(Kind.APPROXIMATION);
    assertThat(prediction.mean()).isCloseTo(simulatedHotMean(system), withinPercentage(percent));
  }

  @Tag("long")
  @Property(seed = "32", tries = 80)
  void noOtherWeightsAreQuicker(@ForAll("systems") StorageSystem system, @ForAll long seed) {
    List<Double> best = Theory.optimalWeights(system);
    assertThat(best.stream().mapToDouble(w -> w).sum()).isCloseTo(1, within(1e-9));
    double least = overallMean(system.withWeights(best));
    Random random = new Random(seed);
    for (double distance : new double[] {0.01, 1}) {
      assertThat(overallMean(system.withWeights(near(best, distance, random))))
          .isGreaterThanOrEqualTo(least * (1 - 1e-5));
    }
  }

  @Property(seed = "33", tries = 150)
  void noOtherWeightsCarryMore(@ForAll("systems") StorageSystem system, @ForAll long seed) {
    List<Double> widest = Theory.widestWeights(system);
    double most = Theory.capacity(SELECT_ONE, system.withWeights(widest)).orElseThrow();
    assertThat(most).isGreaterThanOrEqualTo(0);
    Random random = new Random(seed);
    for (double distance : new double[] {0.01, 0.1, 1}) {
      StorageSystem other = system.withWeights(near(widest, distance, random));
      if (Theory.coldStable(SELECT_ONE, other).orElseThrow()) {
        assertThat(Theory.capacity(SELECT_ONE, other).orElseThrow())
            .isLessThanOrEqualTo(most * (1 + 1e-6));
      }
    }
  }

  @Test
  void lightTrafficGoesToTheSystematicNodeAndOverloadIsSpread() {
    assertThat(Theory.optimalWeights(simplex(3, EXP, 0.1, 0))).containsExactly(1.0, 0.0, 0.0, 0.0);
    assertThat(Theory.optimalWeights(simplex(3, EXP, 5, 0)))
        .containsExactly(0.25, 0.25, 0.25, 0.25);
  }

  @Test
  void refusesWeightsThatAreNotProbabilities() {
    StorageSystem system = simplex(2, EXP, 1, 0).withWeights(List.of(1.5, -0.5));
    assertThatThrownBy(() -> Theory.predict(SELECT_ONE, system))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("-0.5");
  }

  private static List<Double> near(List<Double> weights, double distance, Random random) {
    return weights.stream().map(weight -> weight + distance * random.nextDouble()).toList();
  }

  private static double overallMean(StorageSystem system) {
    List<Prediction> both = Systems.all(Theory.predict(SELECT_ONE, system));
    double cold = both.size() > 1 ? system.totalColdRate() * both.get(1).mean() : 0;
    return (system.hotRate() * both.get(0).mean() + cold) / system.totalRate();
  }

  /** Lindley's recursion on each node, for uniform weights. */
  private static double simulatedHotMean(StorageSystem system) {
    SplittableRandom random = new SplittableRandom(34);
    int[][][] sets =
        IntStream.range(0, 3).mapToObj(system.code()::recoverySets).toArray(int[][][]::new);
    double[] free = new double[system.code().nodes()];
    DoubleSummaryStatistics latencies = new DoubleSummaryStatistics();
    double now = 0;
    for (int request = 0; request < 1_000_000; request++) {
      now += random.nextExponential() / system.totalRate();
      boolean isHot = random.nextDouble() * system.totalRate() < system.hotRate();
      double done = now;
      for (int node : sets[isHot ? 0 : 1 + random.nextInt(2)][random.nextInt(4)]) {
        free[node] =
            Math.max(free[node], now)
                + system.services().get(node).inverseTail(random.nextDouble());
        done = Math.max(done, free[node]);
      }
      if (isHot) {
        latencies.accept(done - now);
      }
    }
    return latencies.getAverage();
  }
}
