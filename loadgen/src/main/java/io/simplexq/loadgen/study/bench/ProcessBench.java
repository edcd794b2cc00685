package io.simplexq.loadgen.study.bench;

import io.simplexq.emulator.failure.FailureException;
import io.simplexq.emulator.fleet.Jvm;
import io.simplexq.loadgen.report.format.Shell;
import io.simplexq.model.text.Numbers;
import io.simplexq.model.text.Times;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Whole simplexq processes, timed and weighed from outside. Memory is known on Linux only. */
record ProcessBench(Benchmark.Setup setup) {
  private static final String SIMULATION =
      "simulate --scheduler replicate-to-all --service exp:1s --hot 1.5 --cold 0 --requests ";
  private static final long NODE_TARGET_BYTES = 128_000_000;
  private static final Pattern PEAK = Pattern.compile("VmHWM:\\s*(\\d+) kB");

  private record Usage(double seconds, long ownBytes, long largestChildBytes) {}

  List<BenchmarkResult> simulation() {
    double seconds = run(SIMULATION + "20000000").seconds();
    return List.of(
        BenchmarkResult.of(
            "20 million requests, k = 3, replicate-to-all",
            Times.format(seconds) + ", " + Numbers.format(20 / seconds, 2) + " million/s"));
  }

  List<BenchmarkResult> memory() {
    long small = run(SIMULATION + "1000000").ownBytes();
    long large = run(SIMULATION + "100000000").ownBytes();
    long node = run("run --service exp:10ms --load 0.8 --duration 3s").largestChildBytes();
    return small == 0
        ? List.of(BenchmarkResult.of("not known on this system", ""))
        : List.of(
            BenchmarkResult.of("simulate, 1 million requests, 128 MiB heap", megabytes(small)),
            new BenchmarkResult(
                "simulate, 100 million requests, 128 MiB heap",
                megabytes(large),
                "within 20% of that",
                large <= 1.2 * small),
            new BenchmarkResult(
                "the largest of 7 nodes under load",
                megabytes(node),
                "under 128 MB",
                node < NODE_TARGET_BYTES));
  }

  /** A run opens its log just before its first request. */
  List<BenchmarkResult> start() {
    Path log =
        Path.of(System.getProperty("java.io.tmpdir"), "simplexq-" + UUID.randomUUID() + ".csv");
    log.toFile().deleteOnExit();
    double seconds =
        run(words("run --requests 1 --warmup 0s --log", log.toString()), () -> Files.exists(log))
            .seconds();
    return List.of(
        new BenchmarkResult(
            "run, with 7 processes, to its first request",
            Times.format(seconds),
            "at most 5 s",
            seconds <= 5));
  }

  private static List<String> words(String line, String... more) {
    return Stream.concat(Stream.of(line.split(" ", -1)), Stream.of(more)).toList();
  }

  private Usage run(String line) {
    return run(words(line), () -> false);
  }

  /** Runs to the end, and is timed until then or until something has happened. */
  private Usage run(List<String> arguments, BooleanSupplier happened) {
    List<String> command =
        Jvm.command(
            Stream.concat(Jvm.options("generator").stream(), Stream.of("-Xmx128m")).toList(),
            setup.mainClass());
    command.addAll(arguments);
    try {
      long startNanos = System.nanoTime();
      Process child =
          new ProcessBuilder(command)
              .redirectErrorStream(true)
              .redirectOutput(ProcessBuilder.Redirect.DISCARD)
              .start();
      Thread reaper = new Thread(child::destroyForcibly);
      Runtime.getRuntime().addShutdownHook(reaper);
      long ownBytes = 0;
      long childBytes = 0;
      while (!child.waitFor(100, TimeUnit.MILLISECONDS) && !happened.getAsBoolean()) {
        ownBytes = Math.max(ownBytes, peakBytes(child.toHandle()));
        childBytes =
            child.children().mapToLong(ProcessBench::peakBytes).reduce(childBytes, Math::max);
      }
      double seconds = Times.toSeconds(System.nanoTime() - startNanos);
      if (child.waitFor() != 0) {
        throw new FailureException(
            Shell.command(arguments) + " failed; run it by itself to see why");
      }
      Runtime.getRuntime().removeShutdownHook(reaper);
      return new Usage(seconds, ownBytes, childBytes);
    } catch (IOException | InterruptedException | IllegalStateException e) {
      throw new FailureException("cannot run " + Shell.command(arguments), e);
    }
  }

  private static long peakBytes(ProcessHandle process) {
    try {
      Matcher peak = PEAK.matcher(Files.readString(Path.of("/proc/" + process.pid() + "/status")));
      return peak.find() ? 1024 * Long.parseLong(peak.group(1)) : 0;
    } catch (IOException goneOrNotLinux) {
      return 0;
    }
  }

  private static String megabytes(long bytes) {
    return Math.round(bytes / 1e6) + " MB";
  }
}
