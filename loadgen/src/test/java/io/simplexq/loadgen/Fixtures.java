package io.simplexq.loadgen;

import io.simplexq.engine.dispatch.Request;
import io.simplexq.engine.dispatch.Setting;
import io.simplexq.engine.experiment.Experiment;
import io.simplexq.engine.scheduler.SchedulerKind;
import io.simplexq.engine.scheduler.SchedulerSpec;
import io.simplexq.engine.sim.Simulation;
import io.simplexq.loadgen.config.ExperimentInput;
import io.simplexq.loadgen.config.Experiments;
import io.simplexq.loadgen.config.OptionKey;
import io.simplexq.loadgen.config.Options;
import io.simplexq.loadgen.config.RateParser;
import io.simplexq.loadgen.config.SystemOptions;
import io.simplexq.model.system.StorageSystem;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Experiments from flags, as tests find them easiest to write. */
public final class Fixtures {
  private Fixtures() {}

  /**
   * Reads flags such as {@code --hot 1 --cold 0}, each with one value. Service is 10 ms unless they
   * say.
   */
  public static Options options(String flags) {
    Map<OptionKey, List<String>> values = new EnumMap<>(OptionKey.class);
    String[] words = flags.strip().split(" +");
    for (int i = 0; i + 1 < words.length; i += 2) {
      values
          .computeIfAbsent(
              OptionKey.labelled(words[i].substring(2)).orElseThrow(), key -> new ArrayList<>())
          .add(words[i + 1]);
    }
    values.putIfAbsent(OptionKey.SERVICE, List.of("exp:10ms"));
    return Options.of(values);
  }

  /** The experiment of flags that name one scheduler. */
  public static Experiment experiment(String flags) {
    return Experiments.of(ExperimentInput.flagsOnly(options(flags)), Experiments.Use.SIMULATE)
        .all()
        .get(0);
  }

  /** As {@link #experiment}, without the work of finding a capacity. */
  public static Setting setting(String scheduler, String flags) {
    Options options = options(flags);
    StorageSystem system = new SystemOptions().read(options, SystemOptions.code(options));
    return SchedulerSpec.parse(scheduler)
        .on(
            system.withHotRate(
                options.one(OptionKey.HOT, RateParser::rate).orElse(system.hotRate())),
            any -> 200);
  }

  public static List<Request> simulatedRequests(Experiment experiment) {
    List<Request> requests = new ArrayList<>();
    Simulation.run(experiment, requests::add, share -> true);
    return requests;
  }

  public static List<String> everyScheduler() {
    return Stream.of(SchedulerKind.values())
        .map(kind -> kind.form().replace("DELAY", "5ms"))
        .toList();
  }
}
