package io.simplexq.loadgen.report.metrics;

import io.simplexq.engine.experiment.Experiment;
import io.simplexq.engine.experiment.Fault;
import io.simplexq.engine.experiment.Stage;
import io.simplexq.engine.result.Result;
import io.simplexq.engine.stats.Observation;
import io.simplexq.engine.stats.StageSummary;
import io.simplexq.engine.stats.StageTally;
import io.simplexq.model.deployment.Predictions;
import io.simplexq.model.deployment.RequestClass;
import io.simplexq.model.text.Times;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A live load as it stands.
 *
 * @param talliedSeconds the time that the summaries cover: since the stage began, or since it was
 *     last disturbed
 * @param disturbed whether they hold a fault or a backlog, so that the forecast is withdrawn
 * @param slowdowns each node's factor, or {@link Fault#DOWN}
 */
public record Snapshot(
    Stage stage,
    double stageSeconds,
    double talliedSeconds,
    StageSummary measured,
    StageSummary simulated,
    boolean disturbed,
    Predictions forecast,
    List<Double> slowdowns) {
  /** The faults in force. */
  public List<Fault> faults() {
    return IntStream.range(0, slowdowns.size())
        .filter(node -> slowdowns.get(node) != 1)
        .mapToObj(node -> new Fault(node, slowdowns.get(node), 0, Times.NEVER))
        .toList();
  }

  /** As the result of an experiment. Under faults that are new, it may wait for their capacity. */
  public Result result() {
    return new Result(
        new Experiment(List.of(stage), 0, Experiment.UNLIMITED, 0, faults(), null, 0),
        0,
        Observation.of(measured),
        Observation.of(simulated),
        null,
        forecast);
  }

  /** Of a stage that has had no request yet. */
  public static Snapshot atStart(Stage stage, List<Double> slowdowns) {
    StageSummary empty = new StageTally(stage).summary();
    return new Snapshot(stage, 0, 0, empty, empty, false, Predictions.NONE, slowdowns);
  }

  /**
   * The rate that a class is set to now, which moves during a ramp. For cold, of all its symbols.
   */
  public double rate(RequestClass type) {
    double progress = Math.min(1, stageSeconds / Times.toSeconds(stage.durationNanos()));
    double from = stage.deployment().rate(type);
    return from + progress * (stage.deploymentAtEnd().rate(type) - from);
  }
}
