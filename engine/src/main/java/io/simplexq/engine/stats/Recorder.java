package io.simplexq.engine.stats;

import io.simplexq.engine.dispatch.Operation;
import io.simplexq.engine.experiment.Experiment;
import io.simplexq.model.text.Times;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gathers the measured requests of one experiment, by stage and over time. */
public final class Recorder implements Consumer<Operation> {
  private static final int MAX_WINDOWS = 100;
  private static final int REQUESTS_PER_WINDOW = 60;

  private final long warmupNanos;
  private final int slots;

  private final StageTally[] stages;
  private final WindowTally[] windows;
  private final double windowSeconds;

  public Recorder(Experiment experiment) {
    warmupNanos = experiment.warmupNanos();

    slots = experiment.deployment().device().slots();
    stages = experiment.stages().stream().map(StageTally::new).toArray(StageTally[]::new);
    double seconds = experiment.expectedSeconds();
    double rate =
        experiment.stages().stream()
            .mapToDouble(stage -> stage.peakLeadRate() + stage.system().totalColdRate())
            .average()
            .orElse(0);
    int count = (int) Math.max(10, Math.min(MAX_WINDOWS, seconds * rate / REQUESTS_PER_WINDOW));
    windows =
        Stream.generate(WindowTally::new)
            .limit(experiment.variesOverTime() ? count : 0)
            .toArray(WindowTally[]::new);
    windowSeconds = seconds / count;
  }

  @Override
  public void accept(Operation request) {
    if (request.stage() == Operation.WARM_UP) {
      return;
    }
    stages[request.stage()].add(request);
    if (windows.length > 0) {
      double window = Times.toSeconds(request.arrivalNanos() - warmupNanos) / windowSeconds;
      windows[(int) Math.min(window, windows.length - 1)].add(request);
    }
  }

  /** Notes how much longer a request took live than simulated. */
  public void addPair(Operation measured, Operation simulated) {
    if (measured.stage() != Operation.WARM_UP) {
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
      Observation.@Nullable LiveDetails liveness) {
    List<Window> timeline =
        IntStream.range(0, windows.length)
            .mapToObj(i -> windows[i].summary(i * windowSeconds, windowSeconds))
            .toList();
    return new Observation(
        Stream.of(stages).map(StageTally::summary).toList(),
        timeline,
        NodeTotals.byStage(totals, slots),
        cut,
        liveness);
  }
}
