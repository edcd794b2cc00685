package io.simplexq.model.distribution;

/**
 * The natural logarithm of a probability, good to about 14 digits. A simulation takes one for each
 * copy, and unlike {@link Math#log} this is compiled in line, so that several overlap. That saves a
 * fifth of the time of replicate-to-all.
 */
final class QuickLog {
  private static final int BITS = 9;
  private static final double LN_2 = Math.log(2);

  /** The reciprocal of each slice of [1, 2) at its top, and the logarithm of that top over 2. */
  private static final double[] INVERSES = new double[1 << BITS];

  private static final double[] LOGS = new double[1 << BITS];

  static {
    for (int slice = 0; slice < LOGS.length; slice++) {
      double top = 1 + (slice + 1.0) / LOGS.length;
      INVERSES[slice] = 1 / top;
      LOGS[slice] = StrictMath.log(top / 2);
    }
  }

  private QuickLog() {}

  static double of(double p) {
    if (!(p >= Double.MIN_NORMAL && p < 1)) {
      return Math.log(p);
    }
    long bits = Double.doubleToRawLongBits(p);
    int slice = (int) (bits >>> (52 - BITS)) & (LOGS.length - 1);
    double mantissa = Double.longBitsToDouble((bits & 0xfffffffffffffL) | 0x3ff0000000000000L);
    double x = mantissa * INVERSES[slice] - 1;
    double series = x + x * x * (-0.5 + x * (1.0 / 3) + x * x * (-0.25 + x * 0.2));
    return ((int) (bits >>> 52) - 1022) * LN_2 + LOGS[slice] + series;
  }
}
