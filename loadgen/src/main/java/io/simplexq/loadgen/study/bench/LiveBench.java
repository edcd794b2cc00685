package io.simplexq.loadgen.study.bench;

import io.simplexq.emulator.net.Transport;
import io.simplexq.engine.experiment.Experiment;
import io.simplexq.engine.result.Result;
import io.simplexq.engine.stats.Observation;
import io.simplexq.engine.stats.RebuildSummary;
import io.simplexq.loadgen.config.ExperimentInput;
import io.simplexq.loadgen.config.Experiments;
import io.simplexq.loadgen.config.LiveOptionsReader;
import io.simplexq.loadgen.config.OptionKey;
import io.simplexq.loadgen.config.Options;
import io.simplexq.loadgen.live.JitWarmup;
import io.simplexq.loadgen.live.LiveNodes;
import io.simplexq.loadgen.live.LiveRun;
import io.simplexq.loadgen.live.Observer;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.deployment.Predictions;
import io.simplexq.model.deployment.RequestClass;
import io.simplexq.model.text.Numbers;
import io.simplexq.model.text.Times;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Stream;

/**
 * Live runs, each as the time added to the simulated mean of the same requests. A label is made
 * from what really ran.
 */
record LiveBench(Benchmark.Setup setup) {
  private static final int OBJECTS_REBUILT_A_SECOND = 45;
  private static final double REBUILD_TIME_TARGET = 0.03;
  private static final Options REPLICATING =
      Options.NONE.with(OptionKey.SCHEDULER, "replicate-to-all").with(OptionKey.COLD, "0");

  List<BenchmarkResult> fidelity() {
    Options processes =
        Options.NONE.with(OptionKey.SERVICE, "exp:10ms").with(OptionKey.LOAD, "0.8");
    Options inProcess =
        Options.NONE
            .with(OptionKey.SERVICE, "exp:1ms")
            .with(OptionKey.LOAD, "0.63")
            .with(OptionKey.IN_PROCESS, "true");
    return Stream.concat(
            run(processes, OptionalDouble.of(0.02)), run(inProcess, OptionalDouble.of(0.05)))
        .toList();
  }

  /**
   * The rebuild has as many objects as last it about four times as long as another point, for its
   * time is one random draw.
   */
  List<BenchmarkResult> upkeep() {
    Options cluster =
        Options.NONE
            .with(OptionKey.SCHEDULER, "systematic-only")
            .with(OptionKey.CODE, "rs:4,2")
            .with(OptionKey.SERVICE, "exp:20ms");
    Options writing =
        cluster
            .with(OptionKey.CLUSTER, "9")
            .with(OptionKey.WRITES, "0.3")
            .with(OptionKey.LOAD, "0.6");
    Options rebuilding =
        cluster
            .with(OptionKey.CLUSTER, "8")
            .with(OptionKey.READ, "stripe")
            .with(OptionKey.RATE, "30")
            .with(OptionKey.FAULT, "n1=lost")
            .with(
                OptionKey.OBJECTS,
                String.valueOf(Math.round(OBJECTS_REBUILT_A_SECOND * 4 * setup.seconds())));
    return Stream.of(
            run(writing, OptionalDouble.of(0.03)),
            run(writing.with(OptionKey.READ, "stripe"), OptionalDouble.of(0.03)),
            run(rebuilding, OptionalDouble.of(0.05)))
        .flatMap(readings -> readings)
        .toList();
  }

  List<BenchmarkResult> limits() {
    Options loaded = REPLICATING.with(OptionKey.LOAD, "0.63");
    return Stream.concat(
            vary(
                loaded, OptionKey.SERVICE, "exp:20ms", "exp:10ms", "exp:5ms", "exp:2ms", "exp:1ms"),
            vary(
                loaded.with(OptionKey.IN_PROCESS, "true"),
                OptionKey.SERVICE,
                "exp:2ms",
                "exp:1ms",
                "exp:500us",
                "exp:200us"))
        .toList();
  }

  List<BenchmarkResult> scaling() {
    return Stream.concat(
            vary(REPLICATING.with(OptionKey.HOT, "30"), OptionKey.NODE_COUNT, "3", "7", "15", "31"),
            vary(
                REPLICATING.with(OptionKey.HOT, "10"),
                OptionKey.BLOCK_SIZE,
                "4KiB",
                "64KiB",
                "1MiB",
                "4MiB"))
        .toList();
  }

  Stream<BenchmarkResult> vary(Options options, OptionKey key, String... values) {
    return Stream.of(values)
        .flatMap(value -> run(options.with(key, value), OptionalDouble.empty()));
  }

  /** The target is the most that may be added, as a share of the simulated mean. */
  Stream<BenchmarkResult> run(Options options, OptionalDouble target) {
    Options timed =
        options.has(OptionKey.FAULT)
            ? options
            : options.with(OptionKey.DURATION, Times.spec(setup.seconds()));
    Experiments experiments = Experiments.of(ExperimentInput.flagsOnly(timed), Experiments.Use.RUN);
    Deployment deployment = experiments.all().get(0).deployment();
    try (LiveNodes nodes =
        new LiveNodes(
            deployment, LiveOptionsReader.read(timed, deployment.code()), 1, news -> {})) {
      JitWarmup.run(nodes, experiments.stages(), setup.seconds());
      List<BenchmarkResult> results = new ArrayList<>();
      for (Experiment experiment : experiments.all()) {
        LiveRun.Observations both = LiveRun.run(nodes, experiment, Observer.NONE, share -> true);
        Result result =
            new Result(experiment, 0, both.measured(), both.simulated(), null, Predictions.NONE);
        results.add(reading(nodes, result, result.leadClass(), target));
        if (deployment.hasWrites()) {
          results.add(reading(nodes, result, RequestClass.WRITE, target));
        }
        result
            .rebuild(result.simulated())
            .ifPresent(twin -> results.add(rebuildTime(result.rebuild().orElseThrow(), twin)));
      }
      return results.stream();
    }
  }

  private static BenchmarkResult reading(
      LiveNodes nodes, Result result, RequestClass type, OptionalDouble target) {
    String what =
        String.join(
            ", ",
            nodes.describe().replace(" over " + Transport.name(), "").replace(" blocks", ""),
            result.system().services().get(0).spec(),
            (result.leadClass() == RequestClass.HOT
                    ? result.scheduler()
                    : result.stage().deployment().read().label()
                        + (type == RequestClass.WRITE ? " writes" : " reads"))
                + " "
                + Numbers.format(result.stage().deployment().rate(type), 3)
                + "/s");
    double excess = Math.abs(result.excess(type).orElse(Double.POSITIVE_INFINITY));
    return target.isEmpty()
        ? BenchmarkResult.of(what, describe(result, type))
        : new BenchmarkResult(
            what,
            describe(result, type),
            "≤ " + BenchmarkResult.percent(target.getAsDouble()),
            excess <= target.getAsDouble());
  }

  private static BenchmarkResult rebuildTime(RebuildSummary measured, RebuildSummary simulated) {
    double excess = measured.seconds() / simulated.seconds() - 1;
    return new BenchmarkResult(
        "the rebuild of %d blocks beside those reads".formatted(measured.blocks()),
        "%s (%s)".formatted(BenchmarkResult.percent(excess), Times.format(measured.seconds())),
        "≤ " + BenchmarkResult.percent(REBUILD_TIME_TARGET),
        Math.abs(excess) <= REBUILD_TIME_TARGET);
  }

  private static String describe(Result result, RequestClass type) {
    OptionalDouble excess = result.excess(type);
    if (excess.orElse(Double.POSITIVE_INFINITY) > 10
        || result.observation().map(Observation::cutShort).isPresent()) {
      return "could not keep up";
    }
    double addedSeconds =
        excess.getAsDouble() * result.latency(result.simulated(), type).orElseThrow().mean();
    return (addedSeconds < 0 ? "" : "+")
        + BenchmarkResult.percent(excess.getAsDouble())
        + " ("
        + Times.format(Math.abs(addedSeconds))
        + ")";
  }
}
