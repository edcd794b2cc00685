package io.simplexq.loadgen.study.plan;

import io.simplexq.engine.result.Result;
import io.simplexq.engine.result.Threshold;
import io.simplexq.engine.scheduler.SchedulerKind;
import io.simplexq.engine.scheduler.SchedulerSpec;
import io.simplexq.engine.sim.Capacities;
import io.simplexq.engine.stats.Statistic;
import io.simplexq.model.code.Code;
import io.simplexq.model.code.ReplicationCode;
import io.simplexq.model.code.SimplexCode;
import io.simplexq.model.deployment.RequestClass;
import io.simplexq.model.distribution.Distribution;
import io.simplexq.model.system.StorageSystem;
import io.simplexq.model.text.Numbers;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The choices in order: those that meet the targets, by their nodes and then their headroom; then,
 * for each code that falls short, the scheduler that came closest.
 */
public record Plan(List<Threshold> targets, List<Choice> choices) {
  /** Once so many codes meet the targets, larger ones are not tried. */
  private static final int ENOUGH_CODES = 3;

  /** The highest hot rate that meets the targets, and whether theory alone gave it. */
  public record Limit(double hotRate, boolean exact) {}

  /** A code and a scheduler at the rates that were asked for. */
  public record Choice(
      SchedulerSpec scheduler,
      Result result,
      boolean optimalWeights,
      boolean meets,
      boolean exact,
      double shortfall,
      Limit limit) {
    public Code code() {
      return result.system().code();
    }

    OptionalDouble latency(RequestClass type, Statistic statistic) {
      return exact
          ? result.forecast().of(type).stream()
              .filter(any -> result.stage().isStable())
              .flatMapToDouble(prediction -> statistic.of(prediction).stream())
              .findFirst()
          : result.observed(type).filter(statistic::isKnownFrom).stream()
              .mapToDouble(statistic::of)
              .findFirst();
    }
  }

  /**
   * The simplex codes that can run live, and plain copies, that hold so many symbols safely enough.
   */
  public static List<Code> codes(int symbols, int failures) {
    Stream<Code> simplex =
        IntStream.rangeClosed(Math.max(2, symbols), Math.max(5, symbols))
            .mapToObj(SimplexCode::new);
    Stream<Code> copies =
        IntStream.rangeClosed(failures + 1, Math.max(4, failures + 1))
            .mapToObj(count -> new ReplicationCode(symbols, count));
    return Stream.concat(simplex, copies)
        .filter(code -> code.failuresTolerated() >= failures)
        .toList();
  }

  /** Every scheduler. The hedge goes out once a read has taken longer than 9 in 10 services do. */
  public static List<SchedulerSpec> schedulers(Distribution service) {
    return Stream.of(SchedulerKind.values())
        .filter(
            kind ->
                !Set.of(
                        SchedulerKind.HEDGED_AT_PERCENTILE,
                        SchedulerKind.EXTRA,
                        SchedulerKind.CEPH_FAST_READ)
                    .contains(kind))
        .map(kind -> new SchedulerSpec(kind, Numbers.round(service.inverseTail(0.1), 2)))
        .toList();
  }

  public static Plan search(
      List<StorageSystem> systems,
      List<SchedulerSpec> schedulers,
      List<Threshold> targets,
      long seed,
      DoubleConsumer progress) {
    Capacities capacities = new Capacities();
    List<Choice> choices = new ArrayList<>();
    int tried = 0;
    for (StorageSystem system :
        systems.stream().sorted(Comparator.comparingInt(one -> one.code().nodes())).toList()) {
      if (choices.stream().filter(Choice::meets).map(Choice::code).distinct().count()
          == ENOUGH_CODES) {
        break;
      }
      progress.accept((double) tried++ / systems.size());
      List<Candidate> all =
          schedulers.parallelStream()
              .map(scheduler -> new Candidate(scheduler, system, targets, seed, capacities))
              .toList();
      List<Candidate> meeting = all.stream().filter(candidate -> candidate.asked.meets()).toList();
      Comparator<Candidate> closeness =
          Comparator.comparingDouble((Candidate one) -> one.asked.shortfall())
              .thenComparingDouble(one -> one.asked.result().load());
      List<Candidate> shown =
          meeting.isEmpty() ? List.of(Collections.min(all, closeness)) : meeting;
      choices.addAll(
          shown.parallelStream()
              .map(
                  one ->
                      new Choice(
                          one.scheduler,
                          one.asked.result(),
                          one.optimises(),
                          one.asked.meets(),
                          one.asked.exact(),
                          one.asked.shortfall(),
                          one.highestRate()))
              .toList());
    }
    choices.sort(
        Comparator.comparing((Choice choice) -> !choice.meets())
            .thenComparingDouble(
                choice -> choice.meets() ? choice.code().nodes() : choice.shortfall())
            .thenComparingDouble(
                choice -> choice.meets() ? choice.code().storageOverhead() : choice.result().load())
            .thenComparingDouble(choice -> -choice.limit().hotRate()));
    return new Plan(targets, choices);
  }

  /** The winner, or failing one what came closest. */
  public Choice best() {
    return choices.get(0);
  }
}
