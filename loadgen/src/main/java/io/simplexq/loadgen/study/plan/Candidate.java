package io.simplexq.loadgen.study.plan;

import io.simplexq.engine.dispatch.Setting;
import io.simplexq.engine.experiment.Capacity;
import io.simplexq.engine.experiment.Experiment;
import io.simplexq.engine.experiment.Stage;
import io.simplexq.engine.experiment.TraceLoad;
import io.simplexq.engine.result.Result;
import io.simplexq.engine.result.Threshold;
import io.simplexq.engine.scheduler.SchedulerKind;
import io.simplexq.engine.scheduler.SchedulerSpec;
import io.simplexq.engine.sim.Simulation;
import io.simplexq.model.code.ReplicationCode;
import io.simplexq.model.code.SimplexCode;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.deployment.Predictions;
import io.simplexq.model.deployment.ReadKind;
import io.simplexq.model.system.Kind;
import io.simplexq.model.system.Policy;
import io.simplexq.model.system.StorageSystem;
import io.simplexq.model.text.Times;
import io.simplexq.model.theory.DeploymentTheory;
import java.util.List;
import java.util.OptionalDouble;

/** One code under one scheduler, which can be tried against the targets at any rate. */
final class Candidate {
  /** A simulation's size, in copies, so that large codes take no longer than small ones. */
  private static final int COPIES = 1_400_000;

  /** The share of that for a first look, and for each step of a search. */
  private static final double QUICK_TRIAL_SHARE = 0.1;

  private static final double STEP = 0.3;

  /** How many times longer it may run, to see enough of a rare class. */
  private static final double LONGEST_STRETCH = 10;

  private static final int REQUESTS_FOR_EACH_NODE = 50;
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
  private final Workload workload;
  private final PlanSearch search;
  private final Setting widest;

  Candidate(SchedulerSpec scheduler, Workload workload, PlanSearch search) {
    this.scheduler = scheduler;
    this.workload = workload;
    this.search = search;
    Deployment given = workload.deployment();
    this.widest =
        search.capacities.setting(
            scheduler,
            optimises()
                ? given.withStripe(
                    given.stripe().withWeights(DeploymentTheory.widestWeights(given)))
                : given);
  }

  boolean optimises() {
    return scheduler.kind() == SchedulerKind.SELECT_ONE
        && workload.deployment().read() == ReadKind.BLOCK;
  }

  /** The shortfall in a short simulation, which needs no capacity. */
  double quickShortfall() {
    return simulate(workload, setting(workload), Capacity.AMPLE, QUICK_TRIAL_SHARE).shortfall();
  }

  Trial trial() {
    return tryAt(workload, 1);
  }

  /** The highest rate that meets the targets, to 1 % of the range searched; 0 if none does. */
  Plan.Limit highestRate(Trial asked) {
    double rate = widest.system().hotRate();
    double capacity = search.capacities.of(widest).leadRate();
    double low = asked.meets() ? rate : 0;
    double high = asked.meets() ? capacity : Math.min(rate, capacity);
    boolean exact = asked.exact();
    for (int step = 0;
        step < (exact ? 2 : 1) * BISECTIONS && low < high && Double.isFinite(high);
        step++) {
      Trial trial = tryAt(workload.at((low + high) / 2), STEP);
      exact &= trial.exact();
      if (trial.meets()) {
        low = (low + high) / 2;
      } else {
        high = (low + high) / 2;
      }
    }
    return new Plan.Limit(Double.isFinite(high) ? low : high, exact);
  }

  private Trial tryAt(Workload load, double length) {
    Setting setting = setting(load);
    Capacity capacity = search.capacities.of(widest);
    Stage stage = Stage.steady("", setting, capacity, Times.NEVER);
    Result theory =
        new Result(
            Experiment.ofRequests(stage, 1, search.seed),
            0,
            null,
            null,
            null,
            load.trace() == null
                    && capacity.share(stage.peakLeadRate()) < 1
                    && !capacity.coldOverloaded()
                ? exactPart(setting)
                : Predictions.NONE);
    if (!theory.load().isStable()) {
      return new Trial(
          theory,
          !capacity.estimated(),
          search.targets.stream()
              .map(
                  target ->
                      new Threshold.Check(
                          target, Threshold.Judgement.MISSED, OptionalDouble.empty(), "overloaded"))
              .toList());
    }
    Trial byTheory = judge(theory, true);
    return byTheory.checks().stream().allMatch(check -> check.value().isPresent())
        ? byTheory
        : simulate(load, setting, capacity, length);
  }

  private Setting setting(Workload load) {
    Deployment given = load.deployment();
    return widest.withDeployment(
        optimises()
            ? given.withStripe(given.stripe().withWeights(DeploymentTheory.optimalWeights(given)))
            : given);
  }

  private Trial simulate(Workload load, Setting setting, Capacity capacity, double length) {
    Experiment experiment = experiment(load, setting, capacity, length);
    return judge(
        new Result(experiment, 0, null, Simulation.run(experiment), null, Predictions.NONE), false);
  }

  private Experiment experiment(Workload load, Setting setting, Capacity capacity, double length) {
    Deployment deployment = setting.deployment();
    TraceLoad trace = load.trace();
    if (trace != null) {
      return new Experiment(
          List.of(Stage.steady("", setting, capacity, Times.toNanos(trace.seconds()) + 2)),
          0,
          Experiment.UNLIMITED,
          search.seed,
          List.of(),
          trace,
          0);
    }
    long usual = COPIES / deployment.copiesOfWork();
    double needed =
        deployment.stripe().totalRate()
            * search.targets.stream()
                .mapToDouble(target -> target.secondsToTell(deployment))
                .max()
                .orElse(0);
    double requests =
        Math.max(
            Math.max(length * usual, REQUESTS_FOR_EACH_NODE * deployment.nodes()),
            Math.min(LONGEST_STRETCH * usual, needed));
    return Experiment.ofRequests(
        Stage.steady("", setting, capacity, Times.NEVER), (long) requests, search.seed);
  }

  private Trial judge(Result result, boolean exact) {
    return new Trial(
        result, exact, search.targets.stream().map(target -> target.check(result)).toList());
  }

  /** Only the paper's models are quick enough to ask at every step. */
  private static Predictions exactPart(Setting setting) {
    Policy policy = setting.paperPolicy();
    StorageSystem system = setting.system();
    boolean slow =
        policy == Policy.REPLICATE_TO_ALL
            && !(system.code() instanceof ReplicationCode)
            && (!(system.code() instanceof SimplexCode)
                || system.code().nodes() > MAX_CHAIN_NODES
                || system.coldRate() > 0);
    return policy == null || slow
        ? Predictions.NONE
        : setting
            .predict()
            .map(models -> models.stream().filter(model -> model.kind() == Kind.EXACT).toList());
  }
}
