package io.simplexq.model.distribution;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;

class QuickLogTest {
  @Test
  void agreesWithTheLibraryFromTheSmallestProbabilityToTheLargest() {
    new Random(1)
        .doubles(100_000)
        .flatMap(u -> DoubleStream.of(u, 1 - u * 1e-9, Math.pow(u, 40)))
        .forEach(
            p -> assertThat(QuickLog.of(p)).isCloseTo(Math.log(p), within(1e-13 * -Math.log(p))));
    assertThat(DoubleStream.of(0, 1).map(QuickLog::of))
        .containsExactly(Double.NEGATIVE_INFINITY, 0.0);
  }
}
