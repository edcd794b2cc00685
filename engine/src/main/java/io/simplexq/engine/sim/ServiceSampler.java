package io.simplexq.engine.sim;

import io.simplexq.model.distribution.Distribution;
import java.util.Arrays;
import java.util.SplittableRandom;

/** Draws service times from a table of quantiles, and only the longest from the distribution. */
final class ServiceSampler {
  private static final int BITS = 12;
  private static final int UNTABULATED = 32;

  private final Distribution service;
  private final double[] quantiles = new double[1 << BITS];

  ServiceSampler(Distribution service) {
    this.service = service;
    Arrays.setAll(quantiles, i -> service.inverseTail((i + 0.5) / quantiles.length));
  }

  double seconds(SplittableRandom random) {
    int index = random.nextInt() >>> (Integer.SIZE - BITS);
    return index < UNTABULATED
        ? service.inverseTail((index + 1 - random.nextDouble()) / quantiles.length)
        : quantiles[index];
  }
}
