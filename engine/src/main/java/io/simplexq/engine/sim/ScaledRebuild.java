package io.simplexq.engine.sim;

import io.simplexq.engine.dispatch.Operation;
import io.simplexq.engine.experiment.Experiment;
import io.simplexq.engine.experiment.Fault;
import io.simplexq.engine.rebuild.Rebuild;
import io.simplexq.engine.stats.Observation;
import io.simplexq.engine.stats.RebuildSummary;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.deployment.RebuildPolicy;
import io.simplexq.model.text.Times;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.DoubleUnaryOperator;

/**
 * Simulates an experiment that ends with a rebuild, in bounded time. A short trial tells what a
 * stripe costs. If all of them would cost too much, only the first are rebuilt, and the time after
 * the loss is stretched by the same factor. The queues settle in seconds and a rebuild takes hours,
 * so the clients see the same.
 */
public final class ScaledRebuild {
  /** A few seconds of work. */
  public static final long USUAL_EVENTS = 8_000_000;

  private static final int TRIAL_BLOCKS_PER_NODE = 30;

  /** How far past its estimate a run may go before it is given up. */
  private static final int OVERRUN = 5;

  private final Experiment experiment;
  private final long stripes;
  private final double scale;
  private final long lossNanos;

  private ScaledRebuild(Experiment experiment, double wantedStripes) {
    Deployment deployment = experiment.deployment();
    long groups = Math.max(1, deployment.topology().groups());
    this.experiment = experiment;
    // Each placement group keeps its share of the work.
    this.stripes =
        Math.min(
            Rebuild.mostStripes(deployment),
            (long) (Math.ceil(wantedStripes / (double) groups) * (double) groups));
    this.scale = (double) deployment.stripes() / (double) stripes;
    this.lossNanos = experiment.losses().stream().mapToLong(Fault::fromNanos).min().orElseThrow();
  }

  /** It takes about so many events. */
  public static Observation run(
      Experiment experiment,
      long events,
      Consumer<Operation> observer,
      Simulation.Watcher watcher) {
    Deployment deployment = experiment.deployment();
    double lostBlocks = (double) TRIAL_BLOCKS_PER_NODE * deployment.nodes();
    ScaledRebuild trial =
        new ScaledRebuild(experiment, lostBlocks * deployment.nodes() / deployment.code().nodes());
    ScaledRebuild chosen = trial;
    if (trial.stripes < Rebuild.mostStripes(deployment)) {
      Simulation simulation = trial.simulation(request -> {});
      boolean ended = simulation.play(events, share -> watcher.progressed(0)).cutShort() == null;
      double times =
          ended ? Math.max(1, (double) events / (double) simulation.measuredEvents()) : 1;
      chosen = new ScaledRebuild(experiment, times * (double) trial.stripes);
    }
    return chosen.stretched(
        chosen.simulation(observer).play(OVERRUN * Math.max(events, USUAL_EVENTS), watcher));
  }

  private Simulation simulation(Consumer<Operation> observer) {
    RebuildPolicy policy = experiment.upkeep().rebuild();
    List<Fault> faults =
        experiment.faults().stream().map(fault -> fault.retimed(this::squeezed)).toList();
    RebuildPolicy sooner =
        new RebuildPolicy(
            policy.streams(),
            policy.pauseSeconds(),
            policy.delaySeconds() / scale,
            policy.toSpare());
    return new Simulation(
        experiment.with(faults, experiment.upkeep().with(sooner)), stripes, observer);
  }

  private long squeezed(long nanos) {
    return nanos <= lossNanos ? nanos : lossNanos + (long) ((double) (nanos - lossNanos) / scale);
  }

  private Observation stretched(Observation seen) {
    RebuildSummary rebuild = seen.rebuild();
    if (scale == 1 || rebuild == null) {
      return seen;
    }
    double noise = noiseSeconds(rebuild);
    DoubleUnaryOperator sinceLoss = seconds -> scale * Math.min(seconds, rebuild.seconds() - noise);
    double lossSeconds = Times.toSeconds(lossNanos);
    return seen.retimed(
        seconds ->
            seconds <= lossSeconds
                ? seconds
                : lossSeconds + sinceLoss.applyAsDouble(seconds - lossSeconds),
        sinceLoss);
  }

  /**
   * The rebuild ends with its slowest primary. By chance that has about √(2 ln nodes) deviations
   * more stripes than the mean, which is a larger share of a sample than of the whole. This is the
   * part of the sample's tail that the whole would not have.
   */
  private double noiseSeconds(RebuildSummary rebuild) {
    Deployment deployment = experiment.deployment();
    if (!rebuild.isDone() || rebuild.blocks() == 0 || deployment.topology().hasGroups()) {
      return 0;
    }
    double evenSeconds =
        2 * rebuild.halfSeconds() - experiment.upkeep().rebuild().delaySeconds() / scale;
    double blocksPerNode = (double) rebuild.blocks() / scale / deployment.nodes();
    double expected = evenSeconds * Math.sqrt(2 * Math.log(deployment.nodes()) / blocksPerNode);
    return Math.max(0, Math.min(expected, rebuild.seconds() - evenSeconds))
        * (1 - 1 / Math.sqrt(scale));
  }
}
