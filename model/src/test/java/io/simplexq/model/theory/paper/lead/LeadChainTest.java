package io.simplexq.model.theory.paper.lead;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.simplexq.model.distribution.Distribution;
import io.simplexq.model.distribution.Exponential;
import io.simplexq.model.system.Moments;
import io.simplexq.model.theory.queue.Mg1;
import io.simplexq.model.theory.queue.RandomTime;
import java.util.ArrayList;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;

class LeadChainTest {
  @Property(seed = "21", tries = 30)
  void aCapOfOneIsSplitMerge(
      @ForAll @IntRange(min = 1, max = 4) int groups,
      @ForAll @DoubleRange(min = 0.2, max = 5) double mean,
      @ForAll @DoubleRange(max = 0.99) double load) {
    List<List<Distribution>> sets = new ArrayList<>(List.of(List.of(new Exponential(0.7))));
    for (int group = 0; group < groups; group++) {
      sets.add(List.of(new Exponential(1), new Exponential(group % 2 == 0 ? mean : 1)));
    }
    Moments race = RandomTime.race(sets).moments();
    double rate = load / race.mean();
    assertThat(LeadChain.meanLatencyAtCap(ServiceRates.of(sets), rate, 1))
        .isCloseTo(Mg1.meanLatency(race, rate), withinPercentage(1e-3));
  }

  @Property(seed = "22", tries = 25)
  void aCapOfTwoIsThePapersMatrices(
      @ForAll @DoubleRange(min = 0.3, max = 3) double gamma,
      @ForAll @DoubleRange(min = 1, max = 3) double alpha,
      @ForAll @DoubleRange(min = 0.1, max = 0.95) double load) {
    ServiceRates rates = new ServiceRates(gamma, List.of(new ServiceRates.Group(alpha, 1)));
    double rate = load / new JoinQueue(rates).startMoments().get(0).mean();
    assertThat(LeadChain.meanLatencyAtCap(rates, rate, 2))
        .isCloseTo(meanRequests(gamma, alpha, rate) / rate, withinPercentage(1e-3));
  }

  @Property(seed = "23", tries = 20)
  void saturatedCapsApproachTheJoinQueuesCapacity(
      @ForAll @DoubleRange(min = 1, max = 3) double gamma,
      @ForAll @DoubleRange(min = 1, max = 1.5) double alpha) {
    ServiceRates rates = new ServiceRates(gamma, List.of(new ServiceRates.Group(alpha, 1)));
    assertThat(CapSequence.of(rates).rung(14).orElseThrow().capacity())
        .isCloseTo(new JoinQueue(rates).capacity(), withinPercentage(1e-3));
  }

  /** The paper's five columns, leads -2 to 2 with β = 1, by matrix-geometric iteration. */
  private static double meanRequests(double gamma, double alpha, double rate) {
    RealMatrix down =
        MatrixUtils.createRealMatrix(
            new double[][] {
              {0, gamma + alpha, 0, 0, 0},
              {0, 0, gamma + alpha, 0, 0},
              {0, 0, gamma, 0, 0},
              {0, 0, gamma + 1, 0, 0},
              {0, 0, 0, gamma + 1, 0}
            });
    RealMatrix ratio = MatrixUtils.createRealMatrix(5, 5);
    for (int i = 0; i < 1000; i++) {
      ratio = levelRatio(2, alpha, rate, down, ratio);
    }
    RealMatrix first = levelRatio(1, alpha, rate, down, ratio).getRowMatrix(2);
    RealMatrix sum = MatrixUtils.inverse(MatrixUtils.createRealIdentityMatrix(5).subtract(ratio));
    RealMatrix busy = first.multiply(sum);
    return busy.multiply(sum).getRowVector(0).getL1Norm() / (1 + busy.getRowVector(0).getL1Norm());
  }

  /** The matrix that takes the level below to this one, given the one from this to the next. */
  private static RealMatrix levelRatio(
      int level, double alpha, double rate, RealMatrix down, RealMatrix above) {
    RealMatrix local = MatrixUtils.createRealMatrix(5, 5);
    for (int lead = 0; lead < level; lead++) {
      local.setEntry(2 + lead, 3 + lead, alpha);
      local.setEntry(2 - lead, 1 - lead, 1);
    }
    for (int i = 0; i < 5; i++) {
      local.setEntry(i, i, -rate - local.getRowVector(i).add(down.getRowVector(i)).getL1Norm());
    }
    return MatrixUtils.inverse(local.add(above.multiply(down))).scalarMultiply(-rate);
  }
}
