package io.simplexq.engine.experiment;

import io.simplexq.model.code.Code;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.deployment.Placement;
import io.simplexq.model.text.Times;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One run from an empty cluster: a warm-up, and then the stages. The times of stages and faults
 * count from the end of the warm-up.
 *
 * @param requests how many measured requests end it, if its stages have not ended it first
 * @param trace the arrivals, where they are not Poisson
 * @param cancelDelayNanos how long a simulated cancellation takes to have effect
 * @param variant what tells its system from the others of a comparison, such as "rs:6,3, cancel
 *     none"; or empty
 */
public record Experiment(
    List<Stage> stages,
    long warmupNanos,
    long requests,
    long seed,
    List<Fault> faults,
    @Nullable TraceLoad trace,
    long cancelDelayNanos,
    String variant) {
  public static final long UNLIMITED = Long.MAX_VALUE;

  /** In mean service times: enough to forget an empty start, at up to 99 % load. */
  private static final double LONGEST_USUAL_WARMUP = 10_000;

  /** In mean service times too. */
  private static final double CLUSTER_WARMUP = 100;

  public Experiment {
    stages = List.copyOf(stages);
    faults = List.copyOf(faults);
  }

  public Experiment(
      List<Stage> stages,
      long warmupNanos,
      long requests,
      long seed,
      List<Fault> faults,
      @Nullable TraceLoad trace,
      long cancelDelayNanos) {
    this(stages, warmupNanos, requests, seed, faults, trace, cancelDelayNanos, "");
  }

  /** So many Poisson requests under one setting, after the usual warm-up. */
  public static Experiment ofRequests(Stage stage, long requests, long seed) {
    Experiment cold = new Experiment(List.of(stage), 0, requests, seed, List.of(), null, 0);
    return cold.withWarmup(cold.usualWarmupNanos());
  }

  /** A tenth of its length, within reason. A trace is measured from its first read. */
  public long usualWarmupNanos() {
    double longestSeconds =
        Math.max(2, LONGEST_USUAL_WARMUP * stages.get(0).slowestServiceSeconds());
    // A large cluster's many requests take little time, in which its queues would not have filled.
    double shortestSeconds =
        deployment().cluster() == null
            ? 0
            : Math.min(expectedSeconds(), CLUSTER_WARMUP * stages.get(0).slowestServiceSeconds());
    return trace != null
        ? 0
        : Times.toNanos(
            Math.max(shortestSeconds, Math.min(expectedSeconds() / 10, longestSeconds)));
  }

  public Code code() {
    return stages.get(0).system().code();
  }

  /** That of the first stage. The others have the same code, nodes and slots. */
  public Deployment deployment() {
    return stages.get(0).deployment();
  }

  public Placement placement() {
    return stages.get(0).deployment().placement();
  }

  public Experiment withWarmup(long nanos) {
    return new Experiment(stages, nanos, requests, seed, faults, trace, cancelDelayNanos, variant);
  }

  public Experiment withCancelDelay(long nanos) {
    return new Experiment(stages, warmupNanos, requests, seed, faults, trace, nanos, variant);
  }

  /** When a stage starts. For the number of stages, when the last one ends. */
  public long startNanos(int stage) {
    return Math.min(
        Times.NEVER, stages.stream().limit(stage).mapToLong(Stage::durationNanos).sum());
  }

  /** How long the arrivals are expected to last, after the warm-up. */
  public double expectedSeconds() {
    double rate = stages.get(0).system().totalRate();
    double seconds = Times.toSeconds(startNanos(stages.size()));
    return requests == UNLIMITED ? seconds : Math.min(seconds, requests / rate);
  }

  /** What a user can do to get more requests. */
  public String adviceToLengthen() {
    boolean traceEnds =
        trace != null
            && requests >= trace.trace().reads()
            && warmupNanos + startNanos(stages.size()) >= Times.toNanos(trace.seconds());
    return traceEnds ? "give a longer trace" : "raise --duration or --requests";
  }

  /** Whether anything changes on the way, so that latency over time is worth showing. */
  public boolean variesOverTime() {
    return stages.size() > 1 || stages.get(0).isRamp() || trace != null || !faults.isEmpty();
  }
}
