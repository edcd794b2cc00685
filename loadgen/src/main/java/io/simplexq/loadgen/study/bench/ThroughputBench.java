package io.simplexq.loadgen.study.bench;

import io.simplexq.engine.experiment.Capacity;
import io.simplexq.engine.experiment.Stage;
import io.simplexq.engine.scheduler.SchedulerKind;
import io.simplexq.engine.scheduler.SchedulerSpec;
import io.simplexq.engine.sim.CapacityFinder;
import io.simplexq.loadgen.config.LiveOptionsReader;
import io.simplexq.loadgen.config.OptionKey;
import io.simplexq.loadgen.config.Options;
import io.simplexq.loadgen.live.ClosedLoop;
import io.simplexq.loadgen.live.LiveNodes;
import io.simplexq.model.code.SimplexCode;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.distribution.Constant;
import io.simplexq.model.system.StorageSystem;
import io.simplexq.model.text.Numbers;
import io.simplexq.model.text.Times;
import java.util.ArrayList;
import java.util.List;

/**
 * Checked reads with no service time, against a bare Netty exchange. Each has one thread at each
 * end.
 */
final class ThroughputBench {
  private static final int BLOCK_BYTES = 4096;
  private static final int ROUNDS = 5;
  static final long ROUND_NANOS = 1_000_000_000;

  private ThroughputBench() {}

  static List<BenchmarkResult> readings(long roundNanos) {
    StorageSystem system = StorageSystem.of(new SimplexCode(3), new Constant(0), 0, 0);
    Stage stage =
        Stage.steady(
            "",
            new CapacityFinder()
                .setting(SchedulerSpec.of(SchedulerKind.SYSTEMATIC_ONLY), new Deployment(system)),
            Capacity.AMPLE,
            Times.NEVER);
    List<BenchmarkResult> readings = new ArrayList<>();
    try (LiveNodes nodes =
            new LiveNodes(
                stage.deployment(),
                LiveOptionsReader.read(
                    Options.NONE.with(OptionKey.IN_PROCESS, "true"), system.code()),
                1,
                news -> {});
        BareNetty bare = new BareNetty(BLOCK_BYTES)) {
      for (int window : List.of(1, 64)) {
        double[] ours = new double[ROUNDS];
        double[] theirs = new double[ROUNDS];
        // They take turns, so that other work on the machine slows both.
        for (int round = 0; round < ROUNDS; round++) {
          ours[round] = ClosedLoop.readsPerSecond(nodes, stage, window, roundNanos);
          theirs[round] = bare.repliesPerSecond(window, roundNanos);
        }
        double ratio = MicroBench.median(ours) / MicroBench.median(theirs);
        String what =
            window
                + " in flight: "
                + Numbers.format(MicroBench.median(ours), 3)
                + ", and bare Netty "
                + Numbers.format(MicroBench.median(theirs), 3);
        readings.add(
            new BenchmarkResult(
                what, BenchmarkResult.percent(ratio), "at least 70%", ratio >= 0.7));
      }
    }
    return readings;
  }
}
