package io.simplexq.engine.scheduler;

import static java.util.stream.Collectors.joining;

import io.simplexq.engine.dispatch.Scheduler;
import io.simplexq.engine.dispatch.Setting;
import io.simplexq.model.system.Policy;
import io.simplexq.model.system.StorageSystem;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The list of schedulers: each one's name, the policy that theory knows it as, and its maker. */
public enum SchedulerKind {
  REPLICATE_TO_ALL("replicate-to-all", Policy.REPLICATE_TO_ALL, inputs -> ReplicateToAll::new),
  SELECT_ONE("select-one", Policy.SELECT_ONE, inputs -> SelectOne::new),
  FAIRNESS_FIRST("fairness-first", Policy.FAIRNESS_FIRST, inputs -> FairnessFirst::new),
  ADAPTIVE("adaptive", null, SchedulerKind::adaptive),
  SYSTEMATIC_ONLY("systematic-only", Policy.SYSTEMATIC_ONLY, inputs -> SystematicOnly::new),
  HEDGED("hedged:DELAY", null, inputs -> () -> new Hedged(inputs.delayNanos())),
  SHORTEST_QUEUE("shortest-queue", null, inputs -> ShortestQueue::new);

  /** The three that the paper studies. */
  public static final List<SchedulerKind> PAPER =
      List.of(REPLICATE_TO_ALL, SELECT_ONE, FAIRNESS_FIRST);

  /** What a maker may use. It runs before the traffic starts, so it may take its time. */
  record Inputs(long delayNanos, StorageSystem system, ToDoubleFunction<Setting> capacity) {}

  private final String form;
  final @Nullable Policy policy;

  @SuppressWarnings("ImmutableEnumChecker") // The makers hold no state.
  final Function<Inputs, Supplier<Scheduler>> maker;

  SchedulerKind(String form, @Nullable Policy policy, Function<Inputs, Supplier<Scheduler>> maker) {
    this.form = form;
    this.policy = policy;
    this.maker = maker;
  }

  /** The name as users write it, with a placeholder for its parameter if it has one. */
  public String form() {
    return form;
  }

  public static String forms() {
    return Stream.of(values()).map(SchedulerKind::form).collect(joining(", "));
  }

  /** Whether the system's weights steer it. */
  public boolean usesWeights() {
    return this == SELECT_ONE || this == ADAPTIVE;
  }

  private static Supplier<Scheduler> adaptive(Inputs inputs) {
    Setting replicating =
        new SchedulerSpec(REPLICATE_TO_ALL, 0).on(inputs.system(), inputs.capacity());
    double crossoverRate =
        Adaptive.crossoverRate(inputs.system(), inputs.capacity().applyAsDouble(replicating));
    return () -> new Adaptive(crossoverRate);
  }
}
