package io.simplexq.engine.sim;

import io.simplexq.engine.dispatch.Setting;
import io.simplexq.engine.experiment.Capacity;
import io.simplexq.engine.experiment.Experiment;
import io.simplexq.engine.experiment.Stage;
import io.simplexq.engine.scheduler.Calibration;
import io.simplexq.engine.scheduler.SchedulerKind;
import io.simplexq.engine.scheduler.SchedulerSpec;
import io.simplexq.model.deployment.ClusterLayout;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.deployment.ReadRule;
import io.simplexq.model.deployment.RecoverySet;
import io.simplexq.model.deployment.RequestClass;
import io.simplexq.model.system.StorageSystem;
import io.simplexq.model.text.Times;
import io.simplexq.model.theory.CapacityFormulas;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds capacities: from theory where it has a formula, and otherwise by {@link
 * SaturatedSimulation}. Thread-safe.
 */
public final class CapacityFinder implements Calibration {
  /**
   * A cluster of so many nodes, and of four stripes' width, serves at the same rate for each node
   * as any larger one.
   */
  private static final int SAMPLE_NODES = 64;

  /**
   * With this many blocks on each node, random placement loads the nodes within about 15 % of the
   * mean, so a smaller cluster can stand in for a large one.
   */
  private static final int EVEN_BLOCKS = 500;

  private static final int CALIBRATION_COPIES = 300_000;

  private final List<Integer> downNodes;
  private final long cancelDelayNanos;
  private final Map<List<Object>, Capacity> known = new ConcurrentHashMap<>();
  private final Map<List<Object>, Setting> settings = new ConcurrentHashMap<>();

  /** For a cluster with every node up, in which cancellation is free. */
  public CapacityFinder() {
    this(List.of(), 0);
  }

  public CapacityFinder(List<Integer> downNodes, long cancelDelayNanos) {
    this.downNodes = List.copyOf(downNodes);
    this.cancelDelayNanos = cancelDelayNanos;
  }

  /** A scheduler is tuned once for all the rates of the lead class. */
  public Setting setting(SchedulerSpec scheduler, Deployment deployment) {
    Deployment idle = deployment.withLeadRate(0);
    return settings
        .computeIfAbsent(List.of(scheduler, idle), key -> scheduler.on(idle, this))
        .withDeployment(deployment);
  }

  /** The setting's own rate of the lead class does not matter. */
  public Capacity of(Setting setting) {
    return known.computeIfAbsent(
        List.of(setting.scheduler(), setting.deployment().withLeadRate(0)), key -> find(setting));
  }

  @Override
  public double capacity(Setting setting) {
    return of(setting).leadRate();
  }

  @Override
  public double meanSeconds(Setting setting) {
    Deployment sample = sample(setting.deployment());
    long requests = Math.max(CALIBRATION_COPIES / sample.code().nodes(), 20L * sample.nodes());
    Stage stage = Stage.steady("", setting.withDeployment(sample), Capacity.AMPLE, Times.NEVER);
    DoubleSummaryStatistics seconds = new DoubleSummaryStatistics();
    Simulation.run(
        Experiment.ofRequests(stage, requests, 0).withCancelDelay(cancelDelayNanos),
        request -> seconds.accept(Times.toSeconds(request.latencyNanos())),
        share -> true);
    return seconds.getAverage();
  }

  private Capacity find(Setting setting) {
    ReadRule rule = setting.rule();
    Deployment deployment = setting.deployment();
    Optional<Boolean> coldStable = Optional.empty();
    if (rule != null
        && downNodes.isEmpty()
        && (cancelDelayNanos == 0 || !setting.cancelsCopies())) {
      coldStable = CapacityFormulas.coldStable(rule, deployment);
      Optional<CapacityFormulas.KnownCapacity> formula =
          CapacityFormulas.capacity(rule, deployment);
      if (formula.isPresent()) {
        return new Capacity(formula.get().rate(), !formula.get().exact(), !coldStable.orElse(true));
      }
    }
    if (deployment.services().stream().allMatch(service -> service.mean() == 0)) {
      return new Capacity(Double.POSITIVE_INFINITY, false, false);
    }
    double coldRate = deployment.stripe().totalColdRate();
    if (coldRate == 0
        || coldStable.orElseGet(
            () -> saturate(setting, RequestClass.COLD, downNodes, 0) > coldRate)) {
      return new Capacity(
          saturate(setting, deployment.leadClass(), downNodes, coldRate), true, false);
    }
    // Hot reads with a queue of their own can be stable while cold ones are not. They then get no
    // help from the cold nodes.
    double hotRate =
        setting.keepsClassesApart(downNodes)
            ? saturate(setting, RequestClass.HOT, withColdNodes(deployment.stripe()), 0)
            : 0;
    return new Capacity(hotRate, true, true);
  }

  private List<Integer> withColdNodes(StorageSystem system) {
    Stream<Integer> coldNodes =
        IntStream.range(0, system.code().symbols())
            .filter(symbol -> symbol != system.hotSymbol())
            .mapToObj(symbol -> RecoverySet.systematicPlace(system.code(), symbol));
    return Stream.concat(downNodes.stream(), coldNodes).toList();
  }

  private double saturate(Setting setting, RequestClass type, List<Integer> down, double coldRate) {
    // Adaptive's crossover is a rate of the whole cluster, so a sample would not do for it.
    Deployment sample =
        setting.scheduler().equals(SchedulerKind.ADAPTIVE.form())
            ? setting.deployment()
            : sample(setting.deployment());
    return new SaturatedSimulation(setting.withDeployment(sample), type, down, cancelDelayNanos)
            .servedRate(coldRate)
        * ((double) setting.deployment().nodes() / sample.nodes());
  }

  /**
   * A small cluster at the same load, where all the nodes of a large one are alike. Otherwise the
   * deployment itself.
   */
  public Deployment sample(Deployment deployment) {
    ClusterLayout cluster = deployment.cluster();
    int nodes = Math.max(SAMPLE_NODES, 4 * deployment.code().nodes());
    if (cluster == null
        || cluster.nodes() <= nodes
        || cluster.isSkewed()
        || !cluster.ownServices().isEmpty()
        || !downNodes.isEmpty()) {
      return deployment;
    }
    return deployment.blocksPerNode() < EVEN_BLOCKS
        ? deployment
        : deployment
            .withCluster(new ClusterLayout(nodes, cluster.seed(), cluster.popularity()))
            .withLeadRate(deployment.stripe().hotRate() * nodes / cluster.nodes());
  }
}
