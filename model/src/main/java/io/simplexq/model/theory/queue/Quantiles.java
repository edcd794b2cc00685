package io.simplexq.model.theory.queue;

import io.simplexq.model.system.Percentiles;
import java.util.List;
import java.util.Map;
import java.util.function.DoublePredicate;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;

/** Finds percentiles from a tail, which may jump and may be heavy. */
public final class Quantiles {
  private static final double LONGEST_SECONDS = 1e200;

  private Quantiles() {}

  /** The search starts from {@code typicalSeconds}, which is positive and finite. */
  public static Percentiles of(DoubleUnaryOperator tail, double typicalSeconds) {
    return new Percentiles(
        invert(tail, 0.5, typicalSeconds),
        invert(tail, 0.1, typicalSeconds),
        invert(tail, 0.01, typicalSeconds),
        invert(tail, 0.001, typicalSeconds));
  }

  /** Of a time that is each of some parts with its share. The search starts from any time. */
  public static <T> Percentiles ofMix(
      Map<T, Double> shares, Function<T, DoubleUnaryOperator> tailOfPart, double startSeconds) {
    return of(mix(shares, tailOfPart), startSeconds > 0 ? startSeconds : 1);
  }

  static <T> DoubleUnaryOperator mix(
      Map<T, Double> shares, Function<T, DoubleUnaryOperator> tailOfPart) {
    List<DoubleUnaryOperator> tails = shares.keySet().stream().map(tailOfPart).toList();
    double[] weights = shares.values().stream().mapToDouble(Double::doubleValue).toArray();
    return seconds -> {
      double sum = 0;
      for (int part = 0; part < weights.length; part++) {
        sum += weights[part] * tails.get(part).applyAsDouble(seconds);
      }
      return sum;
    };
  }

  /** The least time whose tail is at most {@code p}, to the last digit so as to hit an atom. */
  static double invert(DoubleUnaryOperator tail, double p, double start) {
    DoublePredicate enough = seconds -> tail.applyAsDouble(seconds) <= p * (1 + 1e-12);
    if (enough.test(0)) {
      return 0;
    }
    double low = start;
    double high = start;
    for (double factor = 2; !enough.test(high); factor *= 2) {
      low = high;
      high *= factor;
      if (high > LONGEST_SECONDS) {
        return Double.POSITIVE_INFINITY;
      }
    }
    for (double factor = 2; low > 1 / LONGEST_SECONDS && enough.test(low); factor *= 2) {
      high = low;
      low /= factor;
    }
    while (Math.nextUp(low) < high) {
      double middle = high > 4 * low ? Math.sqrt(low) * Math.sqrt(high) : (low + high) / 2;
      if (enough.test(middle)) {
        high = middle;
      } else {
        low = middle;
      }
    }
    return high;
  }
}
