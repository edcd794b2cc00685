package io.simplexq.loadgen.config;

import io.simplexq.engine.experiment.Experiment;
import io.simplexq.engine.experiment.Fault;
import io.simplexq.engine.experiment.Stage;
import io.simplexq.engine.experiment.TraceLoad;
import io.simplexq.model.code.Code;
import io.simplexq.model.deployment.FixedPlacement;
import io.simplexq.model.text.BadInputException;
import io.simplexq.model.text.Numbers;
import io.simplexq.model.text.Times;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The experiments that some options ask for: one for each scheduler and rate, in the order given.
 *
 * @param notes what was read from the user's files, in sentences
 * @param inputs those files
 * @param stageOptions the options in force at the end of each stage
 */
public record Experiments(
    List<Experiment> all, List<String> notes, List<Path> inputs, List<Options> stageOptions) {
  /** The command that they are for, and how long a point lasts there unless the options say. */
  public enum Use {
    RUN(14),
    SERVE(30),
    SIMULATE(0),
    PREDICT(0);

    private final int defaultSeconds;

    Use(int defaultSeconds) {
      this.defaultSeconds = defaultSeconds;
    }
  }

  private static final long DEFAULT_REQUESTS = 500_000;
  private static final double MAX_SECONDS = 1e9;

  public static long seed(Options options) {
    return options
        .one(OptionKey.SEED, text -> Numbers.parseWhole(text, Long.MIN_VALUE, Long.MAX_VALUE))
        .orElse(1L);
  }

  public List<Stage> stages() {
    return all.stream().flatMap(experiment -> experiment.stages().stream()).toList();
  }

  /** How many there would be. */
  public static int count(ExperimentInput given) {
    Options first = StageBuilder.ends(given).get(0).start();
    return StageBuilder.schedulers(first).size() * Math.max(1, StageBuilder.levels(first).size());
  }

  public static Experiments of(ExperimentInput given, Use use) {
    return of(given, use, new SystemOptions());
  }

  /** As {@link #of(Given, Use)}, without reading again the files that {@code systems} has read. */
  public static Experiments of(ExperimentInput given, Use use, SystemOptions systems) {
    Options options = given.options();
    Code code = SystemOptions.code(options);
    List<Fault> faults =
        options.each(OptionKey.FAULT, text -> Fault.parse(text, new FixedPlacement(code)));
    long seed = seed(options);
    long cancelDelayNanos = nanos(options, OptionKey.CANCEL_DELAY).orElse(0L);
    List<StageBuilder.Ends> ends = StageBuilder.ends(given);
    if (!given.steps().isEmpty() && options.has(OptionKey.REQUESTS)) {
      throw options.complaint(
          OptionKey.REQUESTS, "stages last for a time, not for a number of requests; use duration");
    }
    TraceLoad trace = TraceOptionsReader.read(options, code);
    long requests =
        options
            .one(OptionKey.REQUESTS, text -> Numbers.parseWhole(text, 1, 1_000_000_000_000L))
            .orElse(
                use.defaultSeconds == 0
                        && given.steps().isEmpty()
                        && trace == null
                        && !options.has(OptionKey.DURATION)
                    ? DEFAULT_REQUESTS
                    : Experiment.UNLIMITED);
    // A node that is slow throughout is simply a slower node, unless the API may end its fault.
    List<Fault> lasting =
        faults.stream().filter(fault -> fault.isPermanent() && use != Use.SERVE).toList();
    List<Fault> played =
        faults.stream().filter(fault -> fault.isDown() || !lasting.contains(fault)).toList();
    StageBuilder stages = new StageBuilder(systems, code, lasting, cancelDelayNanos, trace);
    List<Experiment> all = new ArrayList<>();
    Options first = ends.get(0).start();
    for (int scheduler = 0; scheduler < StageBuilder.schedulers(first).size(); scheduler++) {
      for (int level = 0; level < Math.max(1, StageBuilder.levels(first).size()); level++) {
        List<Stage> built = new ArrayList<>();
        for (StageBuilder.Ends stage : ends) {
          long startNanos = built.stream().mapToLong(Stage::durationNanos).sum();
          built.add(
              stages.build(
                  stage, scheduler, level, durationNanos(stage, startNanos, use, requests, trace)));
        }
        Experiment unwarmed =
            new Experiment(built, 0, requests, seed, played, trace, cancelDelayNanos);
        all.add(use == Use.RUN || use == Use.SIMULATE ? warmed(unwarmed, options) : unwarmed);
      }
    }
    List<String> notes = new ArrayList<>(systems.notes());
    List<Path> inputs = new ArrayList<>(given.inputs());
    inputs.addAll(systems.files());
    if (trace != null) {
      inputs.add(TraceOptionsReader.file(options));
      notes.addAll(TraceOptionsReader.notes(TraceOptionsReader.file(options), trace));
    }
    return new Experiments(all, notes, inputs, ends.stream().map(StageBuilder.Ends::end).toList());
  }

  private static long durationNanos(
      StageBuilder.Ends stage, long startNanos, Use use, long requests, @Nullable TraceLoad trace) {
    Options options = stage.start();
    long nanos = nanos(options, OptionKey.DURATION).orElse(Times.NEVER);
    if (nanos == 0) {
      throw options.complaint(
          OptionKey.DURATION, "0s leaves nothing to measure; give a time such as 20s");
    }
    if (!stage.name().isEmpty() && nanos == Times.NEVER) {
      throw new BadInputException(
          "the stage "
              + BadInputException.quote(stage.name())
              + " has no duration; give it one, such as 'duration: 10s'");
    }
    if (trace != null) {
      for (OptionKey rate : List.of(OptionKey.HOT, OptionKey.LOAD, OptionKey.COLD)) {
        if (options.has(rate)) {
          throw options.complaint(rate, "the trace sets the rates; take this out, or use speed");
        }
      }
      long leftNanos =
          Times.toNanos(trace.seconds()) - nanos(options, OptionKey.WARMUP).orElse(0L) - startNanos;
      if (leftNanos <= 0) {
        throw options.complaint(
            startNanos == 0 ? OptionKey.WARMUP : OptionKey.DURATION,
            "the trace lasts only "
                + Times.format(trace.seconds())
                + ", and is over before "
                + (startNanos == 0
                    ? "the warm-up is; shorten that"
                    : "this stage starts; shorten the stages"));
      }
      return Math.min(nanos, leftNanos + 2); // The last read is at the very end.
    }
    return nanos == Times.NEVER && requests == Experiment.UNLIMITED
        ? Times.toNanos(use.defaultSeconds)
        : nanos;
  }

  private static Experiment warmed(Experiment experiment, Options options) {
    Stage first = experiment.stages().get(0);
    double seconds = experiment.expectedSeconds();
    if (experiment.stages().stream()
            .allMatch(
                stage ->
                    stage.peakHotRate() + stage.system().totalColdRate() + stage.endColdRate() == 0)
        && first.durationNanos() == Times.NEVER) {
      throw options.complaint(
          OptionKey.HOT,
          "the hot and cold rates are both 0, so no request would ever come; raise one");
    }
    if (seconds > MAX_SECONDS) {
      throw options.complaint(
          options.has(OptionKey.DURATION) ? OptionKey.DURATION : OptionKey.REQUESTS,
          "at "
              + Numbers.format(first.system().totalRate(), 3)
              + " requests a second that is over 30 years, which the clock cannot hold; ask for"
              + " less");
    }
    for (Fault fault : experiment.faults()) {
      if (Times.toSeconds(fault.fromNanos()) >= seconds) {
        throw options.complaint(
            OptionKey.FAULT,
            fault.describe(experiment.placement())
                + " starts at "
                + Times.format(Times.toSeconds(fault.fromNanos()))
                + ", and the run ends at "
                + Times.format(seconds)
                + "; start it sooner, or raise --duration");
      }
    }
    return experiment.withWarmup(
        nanos(options, OptionKey.WARMUP).orElseGet(experiment::usualWarmupNanos));
  }

  private static Optional<Long> nanos(Options options, OptionKey key) {
    return options.one(key, Times::parseSeconds).map(Times::toNanos);
  }
}
