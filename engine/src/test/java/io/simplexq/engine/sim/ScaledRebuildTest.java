package io.simplexq.engine.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.simplexq.engine.EngineFixtures;
import io.simplexq.engine.experiment.Experiment;
import io.simplexq.engine.stats.Observation;
import io.simplexq.model.deployment.RequestClass;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ScaledRebuildTest {
  private static Observation run(Experiment experiment, long events) {
    return ScaledRebuild.run(experiment, events, request -> {}, share -> true);
  }

  /** The sample is far smaller than the product's own. */
  @Tag("long")
  @ParameterizedTest
  @ValueSource(
      strings = {
        "--code rs:4,2 --read stripe --cluster 24 --hot 200",
        "--code simplex:3 --cluster 20 --hot 600 --zipf 0.8 --objects 1500000",
        "--code rs:4,2 --read stripe --cluster 24 --hosts 6 --placement-groups 128 --hot 100"
            + " --writes 0.3",
        "--code replication:1,3 --cluster 20 --hot 500 --objects 2000000 --fault n2=lost@200s"
      })
  void aSampleGivesWhatTheWholeDoes(String flags) {
    Experiment experiment =
        EngineFixtures.experiment(
            "--scheduler systematic-only --warmup 2s --fault n1=lost " + flags);
    Observation whole = run(experiment, 1_000_000_000);
    Observation sample = run(experiment, 600_000);
    assertThat(whole.rebuild().scale()).isEqualTo(1);
    assertThat(sample.rebuild().scale()).isGreaterThan(3);
    assertThat(sample.rebuild().seconds())
        .isCloseTo(whole.rebuild().seconds(), withinPercentage(5));
    assertThat(sample.rebuild().blocks()).isCloseTo(whole.rebuild().blocks(), withinPercentage(2));
    assertThat(sample.duringRebuild().latency(RequestClass.ALL).mean())
        .isCloseTo(whole.duringRebuild().latency(RequestClass.ALL).mean(), withinPercentage(5));
  }
}
