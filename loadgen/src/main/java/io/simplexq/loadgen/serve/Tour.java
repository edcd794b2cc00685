package io.simplexq.loadgen.serve;

import io.simplexq.engine.experiment.Experiment;
import io.simplexq.engine.experiment.Stage;
import io.simplexq.loadgen.config.ExperimentInput;
import io.simplexq.loadgen.config.Experiments;
import io.simplexq.loadgen.config.OptionKey;
import io.simplexq.loadgen.config.Options;
import io.simplexq.loadgen.config.SystemOptions;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.text.Numbers;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The stages that an endless load goes round while nobody steers it.
 *
 * @param experiment gives the code, the seed and the faults
 */
public record Tour(Experiment experiment, List<Stop> stops, List<String> notes) {
  /** A stage, and the options that would ask for it, which a change starts from. */
  public record Stop(Stage stage, Options options) {}

  private record Level(String name, double share, boolean cold) {}

  /**
   * The paper's story: hot traffic alone, where theory is exact; then cold traffic beside ever more
   * of it. Shares are of the least capacity, so that every scheduler meets the same rates.
   */
  private static final List<Level> LEVELS =
      List.of(
          new Level("hot-only", 0.6, false),
          new Level("light", 0.3, true),
          new Level("medium", 0.55, true),
          new Level("heavy", 0.8, true));

  /** Goes round the rates or the stages that were given, and failing those a few loads. */
  public static Tour of(ExperimentInput given, SystemOptions systems) {
    Options options = given.options();
    if (options.has(OptionKey.TRACE) || options.has(OptionKey.REQUESTS)) {
      throw options.complaint(
          options.has(OptionKey.TRACE) ? OptionKey.TRACE : OptionKey.REQUESTS,
          "serve keeps Poisson traffic going without end; use run for this");
    }
    Experiments asked = Experiments.of(given, Experiments.Use.SERVE, systems);
    if (!given.steps().isEmpty()
        || options.has(SystemOptions.leadRateKey(options))
        || options.has(OptionKey.LOAD)) {
      return new Tour(
          asked.all().get(0),
          stops(
              asked,
              stage ->
                  stage.name().isEmpty()
                      ? Numbers.format(stage.system().hotRate(), 4) + "/s"
                      : stage.name()),
          asked.notes());
    }
    List<Stop> stops = new ArrayList<>();
    Deployment deployment = asked.all().get(0).deployment();

    for (Level level : LEVELS) {
      if (level.cold() || (deployment.hasColdSymbols() && !options.has(OptionKey.COLD))) {
        ExperimentInput traffic =
            level.cold() ? given : given.overriddenBy(Options.NONE.with(OptionKey.COLD, "0"));
        Stream<Stage> stages =
            (level.cold() ? asked : Experiments.of(traffic, Experiments.Use.SERVE, systems))
                .all().stream().map(one -> one.stages().get(0));
        double capacity =
            stages.mapToDouble(stage -> stage.capacity().leadRate()).min().orElseThrow();
        double rate =
            capacity > 0 && Double.isFinite(capacity)
                ? level.share() * capacity
                : level.share() * asked.all().get(0).stages().get(0).system().hotRate();
        ExperimentInput atRate =
            traffic.overriddenBy(
                Options.NONE.with(SystemOptions.leadRateKey(options), Numbers.format(rate, 3)));
        stops.addAll(
            stops(Experiments.of(atRate, Experiments.Use.SERVE, systems), stage -> level.name()));
      }
    }
    return new Tour(asked.all().get(0), stops, asked.notes());
  }

  public List<Stage> stages() {
    return stops.stream().map(Stop::stage).toList();
  }

  private static List<Stop> stops(Experiments experiments, Function<Stage, String> name) {
    List<Stop> stops = new ArrayList<>();
    for (Experiment experiment : experiments.all()) {
      for (int i = 0; i < experiment.stages().size(); i++) {
        Stage stage = experiment.stages().get(i);

        Options given = experiments.stageOptions().get(i);
        Options options =
            given
                .with(OptionKey.SCHEDULER, stage.setting().scheduler())
                .with(OptionKey.CANCEL, stage.deployment().device().cancel().label())
                .with(SystemOptions.leadRateKey(given), Numbers.format(stage.endLeadRate(), 12));
        String variant = experiment.variant().isEmpty() ? "" : ", " + experiment.variant();
        stops.add(
            new Stop(
                stage.named(name.apply(stage) + variant),
                given.has(OptionKey.CLUSTER)
                    ? options
                    : options.with(OptionKey.COLD, Numbers.format(stage.endColdRate(), 12))));
      }
    }
    return stops;
  }
}
