package io.simplexq.loadgen.monitor;

import io.simplexq.loadgen.experiment.Fault;
import io.simplexq.loadgen.experiment.Stage;
import io.simplexq.loadgen.stats.RequestClass;
import io.simplexq.loadgen.stats.StageSummary;
import io.simplexq.model.system.Forecast;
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
    Forecast forecast,
    List<Double> slowdowns) {
  /** The faults in force, in words. */
  public List<String> faults() {
    return IntStream.range(0, slowdowns.size())
        .filter(node -> slowdowns.get(node) != 1)
        .mapToObj(
            node -> new Fault(node, slowdowns.get(node), 0, 0).describe(stage.system().code()))
        .toList();
  }

  /**
   * The rate that a class is set to now, which moves during a ramp. For cold, of all its symbols.
   */
  public double rate(RequestClass type) {
    double progress = Math.min(1, stageSeconds / Times.toSeconds(stage.durationNanos()));
    double from = type == RequestClass.HOT ? stage.system().hotRate() : stage.system().coldRate();
    double to = type == RequestClass.HOT ? stage.endHotRate() : stage.endColdRate();
    return (from + progress * (to - from))
        * (type == RequestClass.HOT ? 1 : stage.system().code().symbols() - 1);
  }
}
