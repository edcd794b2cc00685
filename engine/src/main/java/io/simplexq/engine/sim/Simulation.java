package io.simplexq.engine.sim;

import io.simplexq.engine.dispatch.Operation;
import io.simplexq.engine.experiment.Experiment;
import io.simplexq.engine.stats.NodeTotals;
import io.simplexq.engine.stats.Observation;
import io.simplexq.engine.stats.Recorder;
import io.simplexq.engine.traffic.Playback;
import io.simplexq.model.text.Times;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs one experiment in virtual time. */
public final class Simulation {
  /** Follows a simulation from outside. */
  public interface Watcher {
    /** Hears the share that is done, every so often, and says whether to go on. */
    boolean progressed(double share);
  }

  private static final int EVENTS_PER_REPORT = 1 << 14;

  private Simulation() {}

  public static Observation run(Experiment experiment) {
    return run(experiment, request -> {}, share -> true);
  }

  /** The same requests with free cancellation, if the experiment has a delay and ran to its end. */
  public static @Nullable Observation withoutCancelDelay(
      Experiment experiment, Observation delayed) {
    return experiment.cancelDelayNanos() == 0 || delayed.cutShort() == Observation.Cut.INTERRUPTED
        ? null
        : run(experiment.withCancelDelay(0));
  }

  public static Observation run(
      Experiment experiment, Consumer<Operation> observer, Watcher watcher) {
    Recorder recorder = new Recorder(experiment);
    Consumer<Operation> both = recorder.andThen(observer);
    VirtualCluster cluster =
        LindleyCluster.fits(experiment)
            ? new LindleyCluster(experiment.deployment(), both)
            : new SimulatedCluster(experiment.deployment(), experiment.cancelDelayNanos(), both);
    double totalNanos = experiment.warmupNanos() + experiment.expectedSeconds() * 1e9;
    Observation.Cut cut = null;
    List<NodeTotals> totals = new ArrayList<>();
    try (Playback playback = new Playback(experiment)) {
      for (long events = 1; cut == null && playback.nextNanos() < Times.NEVER; events++) {
        playback.playNext(cluster);
        if (playback.stagesBegun() > totals.size()) {
          totals.add(cluster.totals(playback.playedNanos()));
        }
        if (cluster.isFull()) {
          cut = Observation.Cut.BACKLOG_FULL;
        } else if (events % EVENTS_PER_REPORT == 0
            && !watcher.progressed(playback.playedNanos() / totalNanos)) {
          cut = Observation.Cut.INTERRUPTED;
        }
      }
      totals.add(cluster.totals(playback.playedNanos()));
    }
    cluster.finish();
    return recorder.observation(totals, cut, null);
  }
}
