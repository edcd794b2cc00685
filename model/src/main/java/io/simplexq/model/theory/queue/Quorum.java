package io.simplexq.model.theory.queue;

import io.simplexq.model.distribution.Distribution;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.hipparchus.util.CombinatoricsUtils;
import org.hipparchus.util.MathArrays;

/** How many of a request's copies must reply, which may depend on chance. Immutable. */
public final class Quorum {
  /** By the number of replies, the chance that they are too few. */
  private final double[] tooFew;

  private final double[] binomials;

  /** Takes, for each number of replies from none to all, the chance that they are too few. */
  public Quorum(double[] tooFew) {
    this.tooFew = tooFew.clone();
    binomials = binomials(copies());
  }

  /** Any {@code needed} of the copies. */
  public static Quorum of(int needed, int copies) {
    return new Quorum(
        IntStream.rangeClosed(0, copies).mapToDouble(count -> count < needed ? 1 : 0).toArray());
  }

  public int copies() {
    return tooFew.length - 1;
  }

  /** The same, where one given copy must be among the replies too. */
  public Quorum withOneRequired() {
    double[] stricter = new double[tooFew.length];
    Arrays.setAll(stricter, count -> 1 - (1 - tooFew[count]) * count / copies());
    return new Quorum(stricter);
  }

  /** The chance that it is not met, when each copy is {@code pending} with the same chance. */
  public double unmet(double pending) {
    return unmetBy(replies(binomials, pending));
  }

  /** The time until it is met, when every copy starts at once on one of these nodes. */
  public RandomTime time(List<Distribution> nodes) {
    List<Distribution> kinds = nodes.stream().distinct().toList();
    List<double[]> ways =
        kinds.stream().map(kind -> binomials(Collections.frequency(nodes, kind))).toList();
    long spares = Arrays.stream(tooFew).filter(chance -> chance == 0).count() - 1;
    return new RandomTime(
        seconds -> {
          double[] replies = {1};
          for (int kind = 0; kind < kinds.size(); kind++) {
            double pending = kinds.get(kind).tail(seconds);
            replies = MathArrays.convolve(replies, replies(ways.get(kind), pending));
          }
          return unmetBy(replies);
        },
        nodes.stream().mapToDouble(Distribution::tailIndex).sorted().limit(spares + 1).sum(),
        kinds);
  }

  private double unmetBy(double[] replies) {
    double sum = 0;
    for (int count = 0; count < replies.length; count++) {
      sum += replies[count] * tooFew[count];
    }
    return sum;
  }

  /** The binomial distribution of the number of replies. */
  private static double[] replies(double[] binomials, double pending) {
    double[] chances = binomials.clone();
    double allReplied = 1;
    double allPending = 1;
    for (int count = 0; count < chances.length; count++) {
      chances[count] *= allReplied;
      chances[chances.length - 1 - count] *= allPending;
      allReplied *= 1 - pending;
      allPending *= pending;
    }
    return chances;
  }

  private static double[] binomials(int copies) {
    return IntStream.rangeClosed(0, copies)
        .mapToDouble(count -> CombinatoricsUtils.binomialCoefficientDouble(copies, count))
        .toArray();
  }
}
