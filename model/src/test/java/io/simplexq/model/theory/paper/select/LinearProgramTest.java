package io.simplexq.model.theory.paper.select;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class LinearProgramTest {
  /** The most x + y, where 2x + y and x + 3y are at most 1. It takes two pivots. */
  private static final double[] GAINS = {1, 1};

  private static final double[][] LOADS = {{2, 1}, {1, 3}};

  @Test
  void theLastPivotAllowedMayReachTheOptimum() {
    assertThat(LinearProgram.maximize(GAINS, LOADS, 2))
        .containsExactly(new double[] {0.4, 0.2}, within(1e-12));
  }

  @Test
  void anUnfinishedAnswerIsNotReturned() {
    assertThatThrownBy(() -> LinearProgram.maximize(GAINS, LOADS, 1))
        .hasMessageContaining("unsolved after 1 pivots");
  }

  @Test
  void anUnboundedProgramSaysSo() {
    assertThatThrownBy(() -> LinearProgram.maximize(GAINS, new double[][] {{1, 0}}))
        .hasMessageContaining("unbounded");
  }
}
