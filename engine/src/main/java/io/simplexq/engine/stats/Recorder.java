package io.simplexq.engine.stats;

import io.simplexq.engine.dispatch.Operation;
import io.simplexq.engine.experiment.Experiment;
import io.simplexq.model.text.Times;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongPredicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gathers the measured requests of one experiment: by stage, over time, and during a rebuild. */
public final class Recorder implements Consumer<Operation> {
  private final long warmupNanos;
  private final int slots;
  private final boolean endsWithRebuild;
  private final StageTally[] stages;
  private final StageTally duringRebuild;
  private final @Nullable Timeline timeline;
  private LongPredicate isRebuilding = atNanos -> false;

  public Recorder(Experiment experiment) {
    warmupNanos = experiment.warmupNanos();
    slots = experiment.deployment().device().slots();
    endsWithRebuild = experiment.endsWithRebuild();
    stages = experiment.stages().stream().map(StageTally::new).toArray(StageTally[]::new);
    duringRebuild = endsWithRebuild ? stages[0] : new StageTally(experiment.stages().get(0));
    timeline = experiment.variesOverTime() ? new Timeline(experiment) : null;
  }

  /**
   * Takes what tells whether an instant that has passed lies in a rebuild. A run that ends with one
   * measures nothing else.
   */
  public void follow(LongPredicate rebuilding) {
    isRebuilding = rebuilding;
  }

  @Override
  public void accept(Operation request) {
    if (request.stage() == Operation.WARM_UP) {
      return;
    }
    if (!endsWithRebuild) {
      stages[request.stage()].add(request);
    }
    if (isRebuilding.test(request.arrivalNanos())) {
      duringRebuild.add(request);
    }
    if (timeline != null) {
      timeline.add(request, Times.toSeconds(request.arrivalNanos() - warmupNanos));
    }
  }

  /** Notes how much longer a request took live than simulated. */
  public void addPair(Operation measured, Operation simulated) {
    if (measured.stage() != Operation.WARM_UP
        && (!endsWithRebuild || isRebuilding.test(measured.arrivalNanos()))) {
      stages[measured.stage()].addPair(measured, simulated);
    }
  }

  /**
   * Takes the nodes' totals at the start of each stage, and at the end of the arrivals. The time in
   * which the queues then drain would understate how busy they were.
   */
  public Observation observation(
      List<NodeTotals> totals,
      Observation.@Nullable Cut cut,
      Observation.@Nullable LiveDetails liveness,
      @Nullable RebuildSummary rebuild) {
    return new Observation(
        Stream.of(stages).map(StageTally::summary).toList(),
        timeline == null ? List.of() : timeline.windows(),
        NodeTotals.byStage(totals, slots),
        cut,
        liveness,
        rebuild,
        rebuild == null ? null : duringRebuild.summary());
  }
}
