package io.simplexq.engine.stats;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BatchMeansTest {
  /** Latencies of an M/M/1 queue with service rate 1, whose true mean is 1 / (1 − load). */
  @ParameterizedTest
  @CsvSource({"0.3, 1000", "0.6, 2000", "0.8, 20000"})
  void theIntervalCoversTheTrueMeanAboutAsOftenAsItClaims(double load, int count) {
    Random random = new Random(1);
    int covered = 0;
    int runs = 600;
    for (int run = 0; run < runs; run++) {
      BatchMeans means = new BatchMeans();
      double latency = random.nextExponential() / (1 - load);
      for (int i = 0; i < count; i++) {
        latency = Math.max(0, latency - random.nextExponential() / load) + random.nextExponential();
        means.add(latency);
      }
      covered += Math.abs(means.mean() - 1 / (1 - load)) <= means.halfWidth95() ? 1 : 0;
    }
    assertThat((double) covered / runs).isBetween(0.92, 0.99);
  }

  @Test
  void theMeanIsExactAndTooFewValuesGiveNoInterval() {
    BatchMeans means = new BatchMeans();
    means.add(1);
    assertThat(means.halfWidth95()).isInfinite();
    IntStream.rangeClosed(2, 1001).forEach(means::add);
    assertThat(means.mean()).isEqualTo(501);
  }
}
