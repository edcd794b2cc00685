package io.simplexq.loadgen.study.bench;

import io.simplexq.engine.capacity.CapacityFinder;
import io.simplexq.engine.experiment.Capacity;
import io.simplexq.engine.experiment.Stage;
import io.simplexq.engine.scheduler.SchedulerKind;
import io.simplexq.engine.scheduler.SchedulerSpec;
import io.simplexq.loadgen.config.LiveOptionsReader;
import io.simplexq.loadgen.config.OptionKey;
import io.simplexq.loadgen.config.Options;
import io.simplexq.loadgen.live.ClosedLoop;
import io.simplexq.loadgen.live.LiveNodes;
import io.simplexq.model.code.SimplexCode;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.distribution.Constant;
import io.simplexq.model.system.StorageSystem;
import io.simplexq.model.text.Times;
import java.util.List;
import java.util.stream.Stream;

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
    try (LiveNodes nodes =
            new LiveNodes(
                stage.deployment(),
                LiveOptionsReader.read(
                    Options.NONE.with(OptionKey.IN_PROCESS, "true"), system.code()),
                1,
                news -> {});
        BareNetty bare = new BareNetty(BLOCK_BYTES)) {
      return Stream.of(1, 64)
          .map(
              window ->
                  BenchmarkResult.ofRates(
                      window + " in flight",
                      () -> ClosedLoop.readsPerSecond(nodes, stage, window, roundNanos),
                      "bare Netty",
                      () -> bare.repliesPerSecond(window, roundNanos),
                      ROUNDS,
                      70))
          .toList();
    }
  }
}
