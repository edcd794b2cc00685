package io.simplexq.model.theory;

import static io.simplexq.model.system.Policy.FAIRNESS_FIRST;
import static io.simplexq.model.system.Policy.SYSTEMATIC_ONLY;
import static io.simplexq.model.theory.Systems.EXP;
import static io.simplexq.model.theory.Systems.hot;
import static io.simplexq.model.theory.Systems.simplex;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.simplexq.model.code.ReplicationCode;
import io.simplexq.model.distribution.Bernoulli;
import io.simplexq.model.distribution.Constant;
import io.simplexq.model.distribution.Pareto;
import io.simplexq.model.system.Forecast;
import io.simplexq.model.system.Kind;
import io.simplexq.model.system.Policy;
import io.simplexq.model.system.Prediction;
import io.simplexq.model.system.StorageSystem;
import java.util.List;
import org.hipparchus.util.CombinatoricsUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The policies under which reads form M/G/1 queues. */
class SingleQueueTest {
  private static final double[] TAILS = {0.5, 0.1, 0.01, 0.001};

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.01, 0.5, 0.9, 0.97, 0.99, 0.9999})
  void anMm1LatencyIsExponential(double load) {
    List<Double> times =
        Systems.times(hot("systematic-mg1", SYSTEMATIC_ONLY, simplex(3, EXP, load, 0)));
    for (int i = 0; i < TAILS.length; i++) {
      assertThat(times.get(i + 1))
          .isCloseTo(-Math.log(TAILS[i]) / (1 - load), withinPercentage(0.1));
    }
  }

  @Test
  void anMd1LatencyFollowsErlangsFormula() {
    double load = 0.4;
    List<Double> times =
        Systems.times(hot("systematic-mg1", SYSTEMATIC_ONLY, simplex(2, new Constant(1), load, 0)));
    assertThat(times.get(1)).as("most reads do not wait").isEqualTo(1);
    for (int i = 1; i < TAILS.length; i++) {
      double wait = times.get(i + 1) - 1;
      double below = 0;
      for (int n = 0; n <= wait; n++) {
        double x = load * (n - wait);
        below += (1 - load) * Math.pow(x, n) * Math.exp(-x) / CombinatoricsUtils.factorial(n);
      }
      assertThat(1 - below).isCloseTo(TAILS[i], withinPercentage(0.1));
    }
  }

  /** With so heavy a tail, a long wait is one long residual: ρ/(1 - ρ) times its tail. */
  @Test
  void percentilesAreFiniteWhereTheMeanIsNot() {
    Prediction heavy =
        hot("systematic-mg1", SYSTEMATIC_ONLY, simplex(2, new Pareto(1, 1.5), 1 / 6.0, 0));
    assertThat(heavy.mean()).isInfinite();
    assertThat(requireNonNull(heavy.percentiles()).p999())
        .isCloseTo(Math.pow(1000 / 1.5, 2), withinPercentage(0.1));
  }

  /** Figures from a separate solver, by numerical integration. */
  @ParameterizedTest
  @CsvSource({"cold-busy-upper,3.01712", "cold-idle-lower,1.415375", "mg1-low-traffic,1.714665"})
  void fairnessFirstCountsAtoms(String model, double mean) {
    assertThat(hot(model, FAIRNESS_FIRST, simplex(3, new Bernoulli(1, 8, 0.2), 0.3, 0.1)).mean())
        .isCloseTo(mean, withinPercentage(1e-3));
  }

  @Test
  void fairnessFirstIsExactWithNoColdTraffic() {
    StorageSystem system = simplex(2, EXP, 1, 0);
    Forecast forecast = Theory.predict(FAIRNESS_FIRST, system);
    assertThat(forecast.hot().get(0).kind()).isEqualTo(Kind.EXACT);
    assertThat(forecast.hot().get(0).percentiles()).isNotNull();
    assertThat(forecast.systematicWins().orElseThrow()).isCloseTo(2 / 3.0, within(1e-6));
    assertThat(Theory.capacity(FAIRNESS_FIRST, system).orElseThrow()).isCloseTo(1.5, within(1e-8));
    assertThat(Theory.capacity(FAIRNESS_FIRST, system.withRates(1, 0.5))).isEmpty();
  }

  @Test
  void anOverloadedColdQueueLeavesTheHotOneItsOwnNodes() {
    StorageSystem system = simplex(2, EXP, 0.5, 1.2);
    assertThat(Theory.coldStable(FAIRNESS_FIRST, system)).contains(false);
    assertThat(Theory.predict(FAIRNESS_FIRST, system).cold().get(0).mean()).isInfinite();
    assertThat(Theory.capacity(FAIRNESS_FIRST, system)).hasValue(1);
  }

  @Test
  void aTieGoesToTheSystematicNode() {
    StorageSystem system = simplex(2, new Bernoulli(1, 8, 0.2), 0.1, 0);
    assertThat(Theory.predict(FAIRNESS_FIRST, system).systematicWins().orElseThrow())
        .isCloseTo(1 - 0.2 * 0.8 * 0.8, within(1e-12));
  }

  /** Three copies at μ = 1, with hot reads at 0.6 and cold ones at 0.3, are all M/M/1 queues. */
  @ParameterizedTest
  @CsvSource({
    "REPLICATE_TO_ALL,2.4,2.7,3",
    "FAIRNESS_FIRST,2.4,0.7,3",
    "SELECT_ONE,0.8,0.9,3",
    "SYSTEMATIC_ONLY,0.4,0.7,1"
  })
  void replicationIsExact(Policy policy, double hotSpare, double coldSpare, double capacity) {
    StorageSystem system = StorageSystem.of(new ReplicationCode(3, 3), EXP, 0.6, 0.3);
    Forecast forecast = Theory.predict(policy, system);
    List<Prediction> both = List.of(forecast.hot().get(0), forecast.cold().get(0));
    assertThat(both).extracting(Prediction::kind).containsExactly(Kind.EXACT, Kind.EXACT);
    assertThat(both.get(0).mean()).isCloseTo(1 / hotSpare, withinPercentage(1e-5));
    assertThat(requireNonNull(both.get(1).percentiles()).p90())
        .isCloseTo(Math.log(10) / coldSpare, withinPercentage(0.1));
    assertThat(Theory.capacity(policy, system).orElseThrow()).isCloseTo(capacity, within(1e-7));
  }

  @ParameterizedTest
  @EnumSource
  void instantServiceHasNoLimit(Policy policy) {
    StorageSystem system = simplex(3, new Constant(0), 100, 5);
    assertThat(Theory.capacity(policy, system)).hasValue(Double.POSITIVE_INFINITY);
    assertThat(Systems.all(Theory.predict(policy, system)))
        .extracting(Prediction::mean)
        .containsOnly(0.0);
  }
}
