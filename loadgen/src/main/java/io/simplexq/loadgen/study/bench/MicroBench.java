package io.simplexq.loadgen.study.bench;

import io.simplexq.model.code.Blocks;
import io.simplexq.model.text.Numbers;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntConsumer;
import java.util.stream.Stream;

/** Small parts, timed in a loop. Each figure is the median of several rounds. */
final class MicroBench {
  private static final int ROUNDS = 15;

  /** The two operations that are compared, on the same two blocks. */
  record XorWork(byte[] source, byte[] target) {
    XorWork() {
      this(new byte[1 << 20], new byte[1 << 20]);
      new SplittableRandom(1).nextBytes(source);
    }

    void xor() {
      Blocks.xorInto(target, source);
    }

    void copy() {
      System.arraycopy(source, 0, target, 0, source.length);
    }
  }

  private MicroBench() {}

  static List<BenchmarkResult> xor() {
    XorWork work = new XorWork();
    byte[] source = work.source();
    double xorNanos = nanosEach(1000, i -> work.xor());
    double copyNanos = nanosEach(1000, i -> work.copy());
    String what =
        Numbers.format(source.length / xorNanos, 3)
            + " GB/s, and System.arraycopy "
            + Numbers.format(source.length / copyNanos, 3);
    return List.of(
        new BenchmarkResult(
            what,
            BenchmarkResult.percent(copyNanos / xorNanos),
            "at least 50%",
            copyNanos / xorNanos >= 0.5));
  }

  static List<BenchmarkResult> queue() {
    return Stream.of(1_000, 10_000, 100_000)
        .map(
            length ->
                BenchmarkResult.of(
                    length + " copies waiting",
                    Numbers.format(cancellationNanos(length), 2) + " ns"))
        .toList();
  }

  static double median(double[] values) {
    return Arrays.stream(values).sorted().skip(values.length / 2).findFirst().orElseThrow();
  }

  private static double cancellationNanos(int length) {
    QueueChurn churn = new QueueChurn(length);
    return nanosEach(1_000_000, i -> churn.step());
  }

  private static double nanosEach(int times, IntConsumer work) {
    double[] rounds = new double[ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
      long startNanos = System.nanoTime();
      for (int i = 0; i < times; i++) {
        work.accept(i);
      }
      rounds[round] = (double) (System.nanoTime() - startNanos) / times;
    }
    return median(rounds);
  }
}
