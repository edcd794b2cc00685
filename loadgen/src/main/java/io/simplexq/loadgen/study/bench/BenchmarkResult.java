package io.simplexq.loadgen.study.bench;

import java.util.Locale;

/** One benchmark's figure, and what the project aims for on two cores, if it has an aim. */
public record BenchmarkResult(String what, String value, String target, boolean met) {
  static BenchmarkResult of(String what, String value) {
    return new BenchmarkResult(what, value, "", true);
  }

  static String percent(double share) {
    return String.format(Locale.ROOT, "%.1f%%", 100 * share);
  }
}
