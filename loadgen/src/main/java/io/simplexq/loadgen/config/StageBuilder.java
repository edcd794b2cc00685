package io.simplexq.loadgen.config;

import io.simplexq.engine.dispatch.Setting;
import io.simplexq.engine.experiment.Capacity;
import io.simplexq.engine.experiment.Fault;
import io.simplexq.engine.experiment.Stage;
import io.simplexq.engine.experiment.TraceLoad;
import io.simplexq.engine.scheduler.SchedulerKind;
import io.simplexq.engine.scheduler.SchedulerSpec;
import io.simplexq.engine.sim.Capacities;
import io.simplexq.model.code.Code;
import io.simplexq.model.system.StorageSystem;
import io.simplexq.model.text.Numbers;
import io.simplexq.model.theory.Theory;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Builds the stages of one experiment: one scheduler and one rate from the lists that were given.
 */
final class StageBuilder {
  private static final List<OptionKey> RAMPS =
      List.of(OptionKey.HOT, OptionKey.LOAD, OptionKey.COLD);

  /** One stage's options at its start and at its end, which differ in a ramp. */
  record Ends(String name, Options start, Options end) {}

  private final SystemOptions systems;
  private final Code code;
  private final List<Fault> faults;
  private final Capacities capacities;
  private final @Nullable TraceLoad trace;

  /** Takes the faults that last the whole run, and so are part of the system. */
  StageBuilder(
      SystemOptions systems,
      Code code,
      List<Fault> faults,
      long cancelDelayNanos,
      @Nullable TraceLoad trace) {
    this.systems = systems;
    this.code = code;
    this.faults = faults;
    this.trace = trace;
    this.capacities =
        new Capacities(
            faults.stream().filter(Fault::isDown).map(Fault::node).toList(), cancelDelayNanos);
  }

  /** A stage keeps what the one before it ended with, unless it says otherwise. Flags beat both. */
  static List<Ends> ends(ExperimentInput given) {
    if (given.steps().isEmpty()) {
      return List.of(new Ends("", given.options(), given.options()));
    }
    List<Ends> all = new ArrayList<>();
    Options carried = given.file();
    for (ExperimentInput.Step step : given.steps()) {
      if (schedulers(step.options()).size() > 1 && step.options().has(OptionKey.SCHEDULER)) {
        throw step.options()
            .complaint(
                OptionKey.SCHEDULER,
                "a stage takes one scheduler; list several at the top of the file");
      }
      Options start = carried.overriddenBy(step.options());
      carried = start;
      for (OptionKey key : RAMPS) {
        Optional<List<String>> ramp = step.options().one(key, RateParser::ends);
        if (ramp.isPresent()) {
          start = start.with(key, ramp.get().get(0));
          carried = carried.with(key, ramp.get().get(1));
        }
      }
      all.add(
          new Ends(
              step.name(), start.overriddenBy(given.flags()), carried.overriddenBy(given.flags())));
    }
    return all;
  }

  static List<SchedulerSpec> schedulers(Options options) {
    return options.has(OptionKey.SCHEDULER)
        ? options.list(OptionKey.SCHEDULER, SchedulerSpec::parse)
        : SchedulerKind.PAPER.stream().map(kind -> new SchedulerSpec(kind, 0)).toList();
  }

  /** The hot rates or the shares of capacity. Empty if neither is given. */
  static List<Double> levels(Options options) {
    List<List<Double>> lists =
        options.has(OptionKey.LOAD)
            ? options.list(OptionKey.LOAD, text -> RateParser.expand(text, RateParser::share))
            : options.list(OptionKey.HOT, text -> RateParser.expand(text, RateParser::rate));
    return lists.stream().flatMap(List::stream).toList();
  }

  Stage build(Ends ends, int schedulerIndex, int levelIndex, long durationNanos) {
    Options options = ends.start();
    SchedulerSpec scheduler = pick(schedulers(options), schedulerIndex);
    StorageSystem widest = system(options, scheduler);
    StorageSystem start = widest.withHotRate(hotRate(options, levelIndex, scheduler, widest));
    double endColdRate =
        trace == null ? systems.read(ends.end(), code).coldRate() : start.coldRate();
    double endHotRate =
        hotRate(ends.end(), levelIndex, scheduler, widest.withRates(widest.hotRate(), endColdRate));
    Setting heaviest =
        capacities.setting(scheduler, widest.withRates(0, Math.max(start.coldRate(), endColdRate)));
    if (optimises(options, scheduler)) {
      start =
          start.withWeights(
              Theory.optimalWeights(start.withHotRate(Math.max(start.hotRate(), endHotRate))));
    }
    return new Stage(
        ends.name(),
        capacities.setting(scheduler, start),
        () -> capacities.of(heaviest),
        durationNanos,
        endHotRate,
        endColdRate,
        optimises(options, scheduler));
  }

  private StorageSystem system(Options options, SchedulerSpec scheduler) {
    StorageSystem system = systems.read(options, code);
    if (trace != null) {
      system = system.withRates(trace.hotRate(), trace.coldRate(code.symbols()));
    }
    for (Fault fault : faults) {
      if (!fault.isDown()) {
        system =
            system.withService(
                fault.node(), system.services().get(fault.node()).scaled(fault.slowdown()));
      }
    }
    return optimises(options, scheduler)
        ? system.withWeights(Theory.widestWeights(system))
        : system;
  }

  private static boolean optimises(Options options, SchedulerSpec scheduler) {
    return scheduler.kind().usesWeights() && SystemOptions.wantsOptimalWeights(options);
  }

  private double hotRate(
      Options options, int levelIndex, SchedulerSpec scheduler, StorageSystem system) {
    List<Double> levels = levels(options);
    if (!options.has(OptionKey.LOAD)) {
      return levels.isEmpty() ? system.hotRate() : pick(levels, levelIndex);
    }
    Capacity capacity = capacities.of(capacities.setting(scheduler, system));
    if (capacity.hotRate() == 0 || Double.isInfinite(capacity.hotRate())) {
      String why =
          capacity.coldOverloaded()
              ? "the cold traffic alone overloads the system"
              : "the capacity is " + (capacity.hotRate() == 0 ? "0" : "unlimited");
      throw options.complaint(
          OptionKey.LOAD, why + ", so a share of capacity means nothing; use --hot");
    }
    return Numbers.round(pick(levels, levelIndex) * capacity.hotRate(), 12);
  }

  /** A stage that sets its own value has a list of one, whichever experiment it is in. */
  private static <T> T pick(List<T> values, int index) {
    return values.get(Math.min(index, values.size() - 1));
  }
}
