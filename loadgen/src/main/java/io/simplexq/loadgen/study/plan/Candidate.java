package io.simplexq.loadgen.study.plan;

import io.simplexq.engine.dispatch.Setting;
import io.simplexq.engine.experiment.Capacity;
import io.simplexq.engine.experiment.Experiment;
import io.simplexq.engine.experiment.Stage;
import io.simplexq.engine.result.Result;
import io.simplexq.engine.result.Threshold;
import io.simplexq.engine.scheduler.SchedulerKind;
import io.simplexq.engine.scheduler.SchedulerSpec;
import io.simplexq.engine.sim.Capacities;
import io.simplexq.engine.sim.Simulation;
import io.simplexq.model.code.Code;
import io.simplexq.model.code.SimplexCode;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.deployment.Predictions;
import io.simplexq.model.system.Kind;
import io.simplexq.model.system.Policy;
import io.simplexq.model.system.StorageSystem;
import io.simplexq.model.text.Times;
import io.simplexq.model.theory.Theory;
import java.util.List;
import java.util.OptionalDouble;

/** One code under one scheduler, which can be tried against the targets at any hot rate. */
final class Candidate {
  /** A simulation's size, in copies, so that large codes take no longer than small ones. */
  private static final int COPIES = 1_400_000;

  /** How many times longer it may run, to see enough of a rare class. */
  private static final double LONGEST_STRETCH = 10;

  private static final int BISECTIONS = 7;

  /** The lead chain of a larger code is too slow to ask again and again. */
  private static final int MAX_CHAIN_NODES = 7;

  /** How it fared at one rate. */
  record Trial(Result result, boolean exact, List<Threshold.Check> checks) {
    boolean meets() {
      return checks.stream().allMatch(Threshold.Check::met);
    }

    /** The worst of the figures, as a multiple of its target. */
    double shortfall() {
      return checks.stream()
          .mapToDouble(
              check -> check.value().orElse(Double.POSITIVE_INFINITY) / check.threshold().limit())
          .max()
          .orElse(0);
    }
  }

  final SchedulerSpec scheduler;
  final Trial asked;
  private final List<Threshold> targets;
  private final long seed;
  private final Setting widest;
  private final Capacity capacity;

  Candidate(
      SchedulerSpec scheduler,
      StorageSystem system,
      List<Threshold> targets,
      long seed,
      Capacities capacities) {
    this.scheduler = scheduler;
    this.targets = targets;
    this.seed = seed;
    this.widest =
        capacities.setting(
            scheduler,
            new Deployment(
                optimises() ? system.withWeights(Theory.widestWeights(system)) : system));
    this.capacity = capacities.of(widest);
    this.asked = tryAt(system.hotRate());
  }

  Code code() {
    return widest.system().code();
  }

  boolean optimises() {
    return scheduler.kind() == SchedulerKind.SELECT_ONE;
  }

  /** The highest hot rate that meets the targets, to 1 % of the range searched; 0 if none does. */
  Plan.Limit highestRate() {
    double rate = widest.system().hotRate();
    double low = asked.meets() ? rate : 0;
    double high = asked.meets() ? capacity.hotRate() : Math.min(rate, capacity.hotRate());
    boolean exact = asked.exact();
    for (int step = 0;
        step < (exact ? 2 : 1) * BISECTIONS && low < high && Double.isFinite(high);
        step++) {
      Trial trial = tryAt((low + high) / 2);
      exact &= trial.exact();
      if (trial.meets()) {
        low = (low + high) / 2;
      } else {
        high = (low + high) / 2;
      }
    }
    return new Plan.Limit(Double.isFinite(high) ? low : high, exact);
  }

  private Trial tryAt(double hotRate) {
    StorageSystem system = widest.system().withHotRate(hotRate);
    Setting setting =
        widest.withSystem(optimises() ? system.withWeights(Theory.optimalWeights(system)) : system);
    double neededSeconds =
        targets.stream()
            .mapToDouble(target -> target.secondsToTell(setting.deployment()))
            .max()
            .orElse(0);
    long usual = COPIES / Math.max(7, code().nodes());
    long requests =
        Math.max(
            usual, (long) Math.min(LONGEST_STRETCH * usual, neededSeconds * system.totalRate()));
    Experiment experiment =
        Experiment.ofRequests(Stage.steady("", setting, capacity, Times.NEVER), requests, seed);
    Result theory = new Result(experiment, 0, null, null, null, exactPart(setting));
    if (!theory.stage().isStable()) {
      return new Trial(
          theory,
          !capacity.estimated(),
          targets.stream()
              .map(
                  target ->
                      new Threshold.Check(target, false, OptionalDouble.empty(), "overloaded"))
              .toList());
    }
    Trial byTheory = judge(theory, true);
    return byTheory.checks().stream().allMatch(check -> check.value().isPresent())
        ? byTheory
        : judge(
            new Result(experiment, 0, null, Simulation.run(experiment), null, Predictions.NONE),
            false);
  }

  private Trial judge(Result result, boolean exact) {
    return new Trial(result, exact, targets.stream().map(target -> target.check(result)).toList());
  }

  private static Predictions exactPart(Setting setting) {
    Policy policy = setting.paperPolicy();
    StorageSystem system = setting.system();
    boolean needsChain = policy == Policy.REPLICATE_TO_ALL && system.code() instanceof SimplexCode;
    if (needsChain && (system.code().nodes() > MAX_CHAIN_NODES || system.coldRate() > 0)) {
      return Predictions.NONE;
    }
    return setting
        .predict()
        .map(models -> models.stream().filter(model -> model.kind() == Kind.EXACT).toList());
  }
}
