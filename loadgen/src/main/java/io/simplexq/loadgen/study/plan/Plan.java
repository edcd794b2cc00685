package io.simplexq.loadgen.study.plan;

import io.simplexq.engine.result.Result;
import io.simplexq.engine.result.Threshold;
import io.simplexq.engine.scheduler.SchedulerSpec;
import io.simplexq.engine.stats.Statistic;
import io.simplexq.model.code.Code;
import io.simplexq.model.deployment.RequestClass;
import java.util.List;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * The choices in order: those that meet the targets, by their cost and then their headroom; then,
 * for each code that falls short, the scheduler that came closest.
 *
 * @param onDisks null unless the winner met the targets with free cancellation
 */
public record Plan(List<Threshold> targets, List<Choice> choices, @Nullable OnDisks onDisks) {
  /**
   * How the winner fares on disks that cannot abort a read.
   *
   * @param instead if it does not hold, the cheapest choice that does, if any
   */
  public record OnDisks(boolean holds, @Nullable Result instead) {}

  /**
   * The highest rate of the lead class that meets the targets, and whether theory alone gave it.
   */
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
              .filter(any -> result.load().isStable())
              .flatMapToDouble(prediction -> statistic.of(prediction).stream())
              .findFirst()
          : result.observed(type).filter(statistic::isKnownFrom).stream()
              .mapToDouble(statistic::of)
              .findFirst();
    }
  }

  /** The winner, or failing one what came closest. */
  public Choice best() {
    return choices.get(0);
  }
}
