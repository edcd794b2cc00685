package io.simplexq.loadgen.input.trace;

import static org.assertj.core.api.Assertions.assertThat;

import io.simplexq.loadgen.input.Samples;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Any bytes give a refusal, or a replay that agrees with the scan. */
public class TraceFuzzTest {
  private static final Path FILE = Samples.scratchFile();
  private static final TraceOptions NUMBERED = new TraceOptions(null, "1", "2", null, "ms");

  public static void fuzzerInitialize(String[] args) {
    Samples.seed(samples(), Path.of(args[0]));
  }

  private static List<String> samples() {
    return TraceFormatTest.SAMPLES;
  }

  public static void fuzzerTestOneInput(byte[] data) {
    Samples.write(FILE, data);
    TraceOptions options = data.length % 5 == 0 ? NUMBERED : TraceFormatTest.DETECT;
    TraceFile trace = Samples.readOrRefuse(FILE, () -> TraceFile.scan(FILE, options, 3));
    if (trace == null) {
      return;
    }
    List<TracedRead> arrivals = TraceTest.arrivals(trace);
    assertThat(trace.spanSeconds()).isPositive();
    assertThat(trace.gapVariation() + trace.dispersion()).isFinite();
    assertThat(arrivals)
        .hasSize((int) trace.reads())
        .map(TracedRead::nanos)
        .isSorted()
        .allMatch(nanos -> nanos >= 0 && nanos / 1e9 <= trace.spanSeconds());
    for (int symbol : List.of(0, 1, 2)) {
      assertThat(arrivals.stream().filter(read -> read.symbol() == symbol).count())
          .isEqualTo(trace.reads(symbol));
    }
  }

  @Test
  void survivesMutations() {
    Samples.mutate(samples(), 150, TraceFuzzTest::fuzzerTestOneInput);
  }
}
