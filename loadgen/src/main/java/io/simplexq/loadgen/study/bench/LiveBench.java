package io.simplexq.loadgen.study.bench;

import io.simplexq.engine.experiment.Experiment;
import io.simplexq.engine.result.Result;
import io.simplexq.engine.stats.Observation;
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
import io.simplexq.model.text.Numbers;
import io.simplexq.model.text.Times;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Stream;

/** Live runs, each as the ratio of its measured mean to the simulated mean of the same requests. */
record LiveBench(Benchmark.Setup setup) {
  private static final Options REPLICATING =
      Options.NONE.with(OptionKey.SCHEDULER, "replicate-to-all").with(OptionKey.COLD, "0");

  List<BenchmarkResult> fidelity() {
    List<BenchmarkResult> readings = new ArrayList<>();
    for (Result result :
        run(Options.NONE.with(OptionKey.SERVICE, "exp:10ms").with(OptionKey.LOAD, "0.8"))) {
      readings.add(judged("7 processes, exp:10ms, 80% load, ", result, 0.02));
    }
    for (Result result :
        run(
            Options.NONE
                .with(OptionKey.SERVICE, "exp:1ms")
                .with(OptionKey.LOAD, "0.63")
                .with(OptionKey.IN_PROCESS, "true"))) {
      readings.add(judged("in-process, exp:1ms, 63% load, ", result, 0.08));
    }
    return readings;
  }

  List<BenchmarkResult> limits() {
    List<BenchmarkResult> readings = new ArrayList<>();
    for (boolean inProcess : List.of(false, true)) {
      for (String service :
          inProcess
              ? List.of("5ms", "2ms", "1ms", "500us", "200us")
              : List.of("20ms", "10ms", "5ms", "2ms", "1ms")) {
        Result result =
            run(REPLICATING
                    .with(OptionKey.SERVICE, "exp:" + service)
                    .with(OptionKey.LOAD, "0.63")
                    .with(OptionKey.IN_PROCESS, String.valueOf(inProcess)))
                .get(0);
        double copies = result.system().hotRate() * result.system().code().nodes();
        readings.add(
            plain(
                (inProcess ? "in-process" : "7 processes")
                    + ", exp:"
                    + service
                    + ", "
                    + Numbers.format(copies, 2)
                    + " copies/s",
                result));
      }
    }
    return readings;
  }

  List<BenchmarkResult> scaling() {
    Options base = REPLICATING.with(OptionKey.SERVICE, "exp:20ms").with(OptionKey.HOT, "30");
    Stream<BenchmarkResult> nodes =
        Stream.of("3", "7", "15", "31")
            .map(
                count ->
                    plain(
                        count + " processes, 4KiB blocks, 30 requests a second",
                        run(base.with(OptionKey.NODE_COUNT, count)).get(0)));
    Stream<BenchmarkResult> blocks =
        Stream.of("4KiB", "64KiB", "1MiB", "4MiB")
            .map(
                size ->
                    plain(
                        "7 processes, " + size + " blocks, 10 requests a second",
                        run(base.with(OptionKey.HOT, "10").with(OptionKey.BLOCK_SIZE, size))
                            .get(0)));
    return Stream.concat(nodes, blocks).toList();
  }

  private List<Result> run(Options options) {
    Options timed = options.with(OptionKey.DURATION, Times.spec(setup.seconds()));
    Experiments experiments = Experiments.of(ExperimentInput.flagsOnly(timed), Experiments.Use.RUN);
    Deployment deployment = experiments.all().get(0).deployment();
    try (LiveNodes nodes =
        new LiveNodes(
            deployment, LiveOptionsReader.read(timed, deployment.code()), 1, news -> {})) {
      JitWarmup.run(nodes, experiments.stages(), setup.seconds());
      List<Result> results = new ArrayList<>();
      for (Experiment experiment : experiments.all()) {
        LiveRun.Observations both = LiveRun.run(nodes, experiment, Observer.NONE, share -> true);
        results.add(
            new Result(experiment, 0, both.measured(), both.simulated(), null, Predictions.NONE));
      }
      return results;
    }
  }

  private static BenchmarkResult judged(String what, Result result, double target) {
    double excess = result.excess(result.leadClass()).orElse(Double.POSITIVE_INFINITY);
    return new BenchmarkResult(
        what + result.scheduler(),
        describe(result),
        "at most " + BenchmarkResult.percent(target),
        excess <= target);
  }

  private static BenchmarkResult plain(String what, Result result) {
    return BenchmarkResult.of(what, describe(result));
  }

  private static String describe(Result result) {
    OptionalDouble excess = result.excess(result.leadClass());
    if (excess.orElse(Double.POSITIVE_INFINITY) > 10
        || result.observation().map(Observation::cutShort).isPresent()) {
      return "could not keep up";
    }
    double addedSeconds =
        excess.getAsDouble()
            * result.latency(result.simulated(), result.leadClass()).orElseThrow().mean();
    return (addedSeconds < 0 ? "" : "+")
        + BenchmarkResult.percent(excess.getAsDouble())
        + " ("
        + Times.format(Math.abs(addedSeconds))
        + ")";
  }
}
