package io.simplexq.engine.sim;

import io.simplexq.engine.dispatch.Operation;
import io.simplexq.engine.experiment.Experiment;
import io.simplexq.engine.rebuild.Rebuild;
import io.simplexq.engine.stats.NodeTotals;
import io.simplexq.engine.stats.Observation;
import io.simplexq.engine.stats.Recorder;
import io.simplexq.engine.traffic.Playback;
import io.simplexq.model.text.Times;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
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

  private final Experiment experiment;
  private final Recorder recorder;
  private final VirtualCluster cluster;
  private final @Nullable Rebuild rebuild;
  private final boolean endsWithRebuild;
  private long measuredEvents;

  /** Of a rebuild, so many stripes are rebuilt one by one. */
  Simulation(Experiment experiment, long trackedStripes, Consumer<Operation> observer) {
    this.experiment = experiment;
    this.endsWithRebuild = experiment.endsWithRebuild();
    this.recorder = new Recorder(experiment);
    Consumer<Operation> both = recorder.andThen(observer);
    this.cluster =
        LindleyCluster.fits(experiment)
            ? new LindleyCluster(experiment.deployment(), both)
            : new SimulatedCluster(experiment.deployment(), experiment.cancelDelayNanos(), both);
    this.rebuild =
        cluster instanceof SimulatedCluster events && !experiment.losses().isEmpty()
            ? events.expectLosses(experiment, trackedStripes)
            : null;
    if (rebuild != null) {
      recorder.follow(rebuild::covers);
    }
  }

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
    return experiment.endsWithRebuild()
        ? ScaledRebuild.run(experiment, ScaledRebuild.USUAL_EVENTS, observer, watcher)
        : new Simulation(experiment, experiment.reachableStripes(), observer)
            .play(Long.MAX_VALUE, watcher);
  }

  /** The arrivals after the warm-up, and in a run that ends with a rebuild, the services too. */
  long measuredEvents() {
    return measuredEvents;
  }

  Observation play(long mostEvents, Watcher watcher) {
    Observation.Cut cut = null;
    List<NodeTotals> totals = new ArrayList<>();
    try (Playback playback = new Playback(experiment)) {
      for (long events = 1; cut == null && playNext(playback); events++) {
        if (playback.stagesBegun() > totals.size()) {
          totals.add(cluster.totals(playback.playedNanos()));
        }
        if (cluster.isFull()) {
          cut = Observation.Cut.BACKLOG_FULL;
        } else if (!totals.isEmpty() && ++measuredEvents > mostEvents) {
          cut = Observation.Cut.REBUILD_STARVED;
        } else if (events % EVENTS_PER_REPORT == 0 && !watcher.progressed(doneShare(playback))) {
          cut = Observation.Cut.INTERRUPTED;
        }
      }
      totals.add(cluster.totals(playback.playedNanos()));
    }
    Optional.ofNullable(rebuild).ifPresent(Rebuild::stop);
    cluster.finish();
    return recorder.observation(
        totals, cut, null, rebuild == null ? null : rebuild.summary().orElse(null));
  }

  /** False if the run is over, or its rebuild would outlast the clock. */
  private boolean playNext(Playback playback) {
    if (playback.hasEnded() || (rebuild != null && playback.isOverWith(rebuild))) {
      return false;
    }
    long nextNanos = playback.nextNanos();
    // A rebuild can end between two arrivals, and there may be none, so its events count too.
    if (endsWithRebuild
        && cluster instanceof SimulatedCluster events
        && events.step(Math.min(nextNanos, VirtualCluster.END_NANOS - 1))) {
      return true;
    }
    if (nextNanos == Times.NEVER) {
      return false;
    }
    playback.playNext(cluster);
    return true;
  }

  private double doneShare(Playback playback) {
    return endsWithRebuild && rebuild != null
        ? rebuild.doneShare()
        : playback.playedNanos() / (experiment.warmupNanos() + experiment.expectedSeconds() * 1e9);
  }
}
