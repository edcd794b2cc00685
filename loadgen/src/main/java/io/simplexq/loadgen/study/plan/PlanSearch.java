package io.simplexq.loadgen.study.plan;

import io.simplexq.engine.capacity.CapacityFinder;
import io.simplexq.engine.result.Threshold;
import io.simplexq.engine.scheduler.SchedulerSpec;
import io.simplexq.model.code.Code;
import io.simplexq.model.deployment.CancelMode;
import io.simplexq.model.deployment.Deployment;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleConsumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Tries codes from the cheapest up, each under every scheduler, until enough of them meet the
 * targets.
 */
public final class PlanSearch {
  /** Once so many codes meet the targets, dearer ones are not tried. */
  private static final int ENOUGH_CODES = 3;

  /** A scheduler that misses a target by this factor in a quick trial gets no longer trial. */
  private static final double MOST_QUICK_SHORTFALL = 1.5;

  final List<Threshold> targets;
  final long seed;
  final CapacityFinder capacities = new CapacityFinder();
  private final Function<Code, Workload> workloads;
  private final Function<Deployment, List<SchedulerSpec>> schedulers;

  private record Tried(Candidate candidate, Candidate.Trial trial) {}

  public PlanSearch(
      Function<Code, Workload> workloads,
      Function<Deployment, List<SchedulerSpec>> schedulers,
      List<Threshold> targets,
      long seed) {
    this.workloads = workloads;
    this.schedulers = schedulers;
    this.targets = targets;
    this.seed = seed;
  }

  /**
   * On a cluster the nodes are given, so a code costs its storage. Otherwise it costs its nodes.
   */
  public Plan among(List<Code> codes, boolean onCluster, DoubleConsumer progress) {
    Comparator<Code> byNodes = Comparator.comparingInt(Code::nodes);
    Comparator<Code> byStorage = Comparator.comparingDouble(Code::storageOverhead);
    Comparator<Code> cost =
        onCluster ? byStorage.thenComparing(byNodes) : byNodes.thenComparing(byStorage);
    List<Code> sorted = codes.stream().sorted(cost).toList();
    List<Tried> shown = new ArrayList<>();
    for (int tried = 0, enough = 0; tried < sorted.size() && enough < ENOUGH_CODES; tried++) {
      progress.accept((double) tried / sorted.size());
      List<Tried> found = best(workloads.apply(sorted.get(tried)));
      enough += found.stream().anyMatch(one -> one.trial().meets()) ? 1 : 0;
      shown.addAll(found);
    }
    List<Plan.Choice> all =
        shown.parallelStream()
            .map(one -> choice(one, one.candidate().highestRate(one.trial())))
            .toList();
    Comparator<Plan.Choice> byHeadroom =
        Comparator.comparingDouble(choice -> -choice.limit().hotRate());
    List<Plan.Choice> choices =
        Stream.concat(
                all.stream()
                    .filter(Plan.Choice::meets)
                    .sorted(
                        Comparator.comparing(Plan.Choice::code, cost).thenComparing(byHeadroom)),
                all.stream()
                    .filter(choice -> !choice.meets())
                    .sorted(
                        Comparator.comparingDouble(Plan.Choice::shortfall)
                            .thenComparingDouble(choice -> choice.result().load().share())
                            .thenComparing(byHeadroom)))
            .toList();
    return new Plan(targets, choices, onDisks(choices.get(0), sorted));
  }

  /** The schedulers that meet the targets, or failing those the one that comes closest. */
  private List<Tried> best(Workload workload) {
    List<Candidate> all =
        schedulers.apply(workload.deployment()).stream()
            .filter(scheduler -> scheduler.kind().objection(workload.deployment()).isEmpty())
            .map(scheduler -> new Candidate(scheduler, workload, this))
            .toList();
    List<Double> shortfalls = all.parallelStream().map(Candidate::quickShortfall).toList();
    double bar =
        Math.max(MOST_QUICK_SHORTFALL, shortfalls.stream().min(Double::compare).orElse(0.0));
    List<Tried> tried =
        IntStream.range(0, all.size())
            .parallel()
            .filter(i -> shortfalls.get(i) <= bar)
            .mapToObj(i -> new Tried(all.get(i), all.get(i).trial()))
            .toList();
    List<Tried> meeting = tried.stream().filter(one -> one.trial().meets()).toList();
    return !meeting.isEmpty()
        ? meeting
        : tried.stream()
            .min(
                Comparator.comparingDouble((Tried one) -> one.trial().shortfall())
                    .thenComparingDouble(one -> one.trial().result().load().share()))
            .stream()
            .toList();
  }

  /** Null unless the winner met the targets with free cancellation. */
  private Plan.@Nullable OnDisks onDisks(Plan.Choice winner, List<Code> sorted) {
    if (!winner.meets()
        || winner.result().stage().deployment().device().cancel() != CancelMode.ALL) {
      return null;
    }
    Workload same = workloads.apply(winner.code()).withCancel(CancelMode.WAITING);
    if (winner.scheduler().kind().objection(same.deployment()).isEmpty()
        && new Candidate(winner.scheduler(), same, this).trial().meets()) {
      return new Plan.OnDisks(true, null);
    }
    for (Code code : sorted.subList(sorted.indexOf(winner.code()), sorted.size())) {
      Optional<Tried> other =
          best(workloads.apply(code).withCancel(CancelMode.WAITING)).stream()
              .filter(one -> one.trial().meets())
              .min(Comparator.comparingDouble(one -> one.trial().shortfall()));
      if (other.isPresent()) {
        return new Plan.OnDisks(false, other.get().trial().result());
      }
    }
    return new Plan.OnDisks(false, null);
  }

  private static Plan.Choice choice(Tried one, Plan.Limit limit) {
    Candidate.Trial trial = one.trial();
    return new Plan.Choice(
        one.candidate().scheduler,
        trial.result(),
        one.candidate().optimises(),
        trial.meets(),
        trial.exact(),
        trial.shortfall(),
        limit);
  }
}
