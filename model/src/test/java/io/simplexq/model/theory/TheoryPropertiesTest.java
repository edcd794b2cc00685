package io.simplexq.model.theory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.simplexq.model.code.ReplicationCode;
import io.simplexq.model.distribution.Pareto;
import io.simplexq.model.system.Detail;
import io.simplexq.model.system.Forecast;
import io.simplexq.model.system.Kind;
import io.simplexq.model.system.Moments;
import io.simplexq.model.system.Policy;
import io.simplexq.model.system.Prediction;
import io.simplexq.model.system.StorageSystem;
import java.util.EnumSet;
import java.util.List;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.Tag;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;
import org.hipparchus.util.CombinatoricsUtils;

class TheoryPropertiesTest {
  /** The error to which the lead chain aims, with room for its estimate of that error. */
  private static final double SLACK = 1 + 1e-4;

  @Provide
  Arbitrary<StorageSystem> usual() {
    return Systems.usual();
  }

  @Provide
  Arbitrary<StorageSystem> extreme() {
    return Systems.extreme();
  }

  @Property(seed = "11", tries = 150)
  void boundsEncloseTheTruthAndEachOther(
      @ForAll("usual") StorageSystem system, @ForAll Policy policy) {
    List<Prediction> hot = Theory.predict(policy, system).hot();
    assertThat(hot).isNotEmpty();
    for (Prediction low : hot) {
      for (Prediction high : hot) {
        if (EnumSet.of(Kind.LOWER_BOUND, Kind.EXACT).contains(low.kind())
            && EnumSet.of(Kind.UPPER_BOUND, Kind.EXACT).contains(high.kind())) {
          assertThat(low.mean())
              .as("%s under %s", low, high)
              .isLessThanOrEqualTo(high.mean() * SLACK);
        }
      }
    }
  }

  @Tag("long")
  @Property(seed = "12", tries = 100)
  void aMeanRisesWithLoad(@ForAll("usual") StorageSystem system, @ForAll Policy policy) {
    for (Prediction more :
        Theory.predict(policy, system.withHotRate(1.1 * system.hotRate())).hot()) {
      assertThat(Systems.hot(more.model(), policy, system).mean())
          .as(more.model())
          .isLessThanOrEqualTo(more.mean());
    }
  }

  @Property(seed = "13", tries = 80)
  void theUnitsOfTimeScaleOut(@ForAll("usual") StorageSystem system, @ForAll Policy policy) {
    double unit = 3e-5;
    StorageSystem quick =
        new StorageSystem(
            system.code(),
            system.services().stream().map(service -> service.scaled(unit)).toList(),
            system.hotSymbol(),
            system.hotRate() / unit,
            system.coldRate() / unit,
            system.weights());
    assertThat(times(policy, quick, unit))
        .usingElementComparator((a, b) -> a.equals(b) || Math.abs(a / b - 1) < 1e-6 ? 0 : 1)
        .containsExactlyElementsOf(times(policy, system, 1));
  }

  @Property(seed = "14", tries = 120)
  void noTimeIsNanOrNegative(@ForAll("extreme") StorageSystem system, @ForAll Policy policy) {
    double capacity = Theory.capacity(policy, system).orElse(1);
    assertThat(capacity).isGreaterThanOrEqualTo(0);
    for (double rate : new double[] {0, system.hotRate(), Math.min(capacity, 1e9)}) {
      Forecast forecast = Theory.predict(policy, system.withHotRate(rate));
      assertThat(forecast.cold().isEmpty()).isEqualTo(system.totalColdRate() == 0);
      assertThat(forecast.systematicWins().orElse(0)).isBetween(0.0, 1.0);
      for (Prediction prediction : Systems.all(forecast)) {
        List<Double> times = Systems.times(prediction);
        assertThat(times).as("%s", prediction).allMatch(time -> time >= 0);
        assertThat(times.subList(1, times.size())).isSorted();
      }
    }
  }

  @Property(seed = "15", tries = 100)
  void theTruthTurnsInfiniteAtCapacity(
      @ForAll("usual") StorageSystem system, @ForAll Policy policy) {
    double capacity = Theory.capacity(policy, system).orElse(0);
    Assume.that(capacity > 0);
    Prediction under = Theory.predict(policy, system.withHotRate(0.9 * capacity)).hot().get(0);
    Prediction at = Theory.predict(policy, system.withHotRate(capacity)).hot().get(0);
    assertThat(under.mean()).isFinite();
    if (at.kind() == Kind.EXACT) {
      assertThat(at.mean()).isInfinite();
    }
  }

  @Property(seed = "16", tries = 60)
  void exactComesFirstAndThenFinite(@ForAll("usual") StorageSystem system, @ForAll Policy policy) {
    assertThat(Theory.predict(policy, system).hot())
        .map(p -> p.kind() == Kind.EXACT ? 0 : Double.isFinite(p.mean()) ? 1 : 2)
        .isSorted();
  }

  @Property(seed = "17", tries = 10)
  void quadratureMatchesThePapersSums(@ForAll @IntRange(min = 2, max = 4) int k) {
    int t = (1 << (k - 1)) - 1;
    List<Detail.Row> rows =
        Theory.details(Policy.REPLICATE_TO_ALL, Systems.simplex(k, Systems.EXP, 0, 0))
            .get(0)
            .rows();
    for (int j = 0; j <= t; j++) {
      double mean = 0;
      double second = 0;
      for (int i = 0; i <= t - j; i++) {
        double term =
            CombinatoricsUtils.binomialCoefficient(t - j, i)
                * Math.pow(2, i)
                * Math.pow(-1, t - j - i);
        mean += term / (2 * t + 1 - j - i);
        second += 2 * term / Math.pow(2 * t + 1 - j - i, 2);
      }
      assertThat(rows.get(j).values().get(0)).isCloseTo(mean, withinPercentage(1e-6));
      assertThat(rows.get(j).values().get(1)).isCloseTo(second, withinPercentage(1e-6));
    }
  }

  /** The least of n Pareto times is Pareto with n times the index. */
  @Property(seed = "18", tries = 60)
  void quadratureMatchesParetoUpToItsInfiniteMoments(
      @ForAll @IntRange(min = 1, max = 16) int copies,
      @ForAll @DoubleRange(min = 0.5, max = 4) double index) {
    Pareto least = new Pareto(2, index);
    Moments race =
        Theory.raceMoments(
            StorageSystem.of(new ReplicationCode(1, copies), new Pareto(2, index / copies), 0, 0));
    assertThat(1 / race.mean()).isCloseTo(1 / least.mean(), withinPercentage(1e-5));
    assertThat(1 / race.secondMoment()).isCloseTo(1 / least.secondMoment(), withinPercentage(1e-5));
  }

  private static List<Double> times(Policy policy, StorageSystem system, double unit) {
    return Systems.all(Theory.predict(policy, system)).stream()
        .flatMap(prediction -> Systems.times(prediction).stream())
        .map(time -> time / unit)
        .toList();
  }
}
