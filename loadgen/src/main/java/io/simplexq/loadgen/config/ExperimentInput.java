package io.simplexq.loadgen.config;

import io.simplexq.loadgen.input.scenario.Scenario;
import io.simplexq.loadgen.input.scenario.ScenarioFile;
import io.simplexq.loadgen.input.scenario.ScenarioValue;
import io.simplexq.model.code.Code;
import io.simplexq.model.text.BadInputException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Everything that a user gave for a command: a scenario file, its stages, and flags that override
 * both.
 */
public record ExperimentInput(
    Options file, List<StageInput> steps, Options flags, List<Path> inputs) {
  /** One of a scenario's stages. */
  public record StageInput(String name, Options options) {}

  private static final String NAME = "name";
  private static final int MAX_STAGES = 200;

  public static ExperimentInput flagsOnly(Options flags) {
    return new ExperimentInput(Options.NONE, List.of(), flags, List.of());
  }

  public static ExperimentInput withScenario(Path file, Options flags) {
    Set<String> keys =
        Stream.of(OptionKey.values()).map(OptionKey::label).collect(Collectors.toSet());
    Set<String> stageKeys =
        Stream.concat(
                OptionKey.CHANGEABLE.stream().map(OptionKey::label),
                Stream.of(NAME, OptionKey.DURATION.label()))
            .collect(Collectors.toSet());
    Scenario scenario = ScenarioFile.read(file, keys, stageKeys);
    if (scenario.stages().size() > MAX_STAGES) {
      throw new BadInputException(
          file + " has " + scenario.stages().size() + " stages; the limit is " + MAX_STAGES);
    }
    Path folder = Objects.requireNonNullElse(file.getParent(), Path.of(""));
    List<StageInput> steps = new ArrayList<>();
    for (Map<String, ScenarioValue> stage : scenario.stages()) {
      ScenarioValue name = stage.get(NAME);
      String text =
          name == null ? "" : String.join(" ", name.texts()).replaceAll("\\p{Cc}+", " ").strip();
      steps.add(
          new StageInput(
              text.isEmpty() ? "stage " + (steps.size() + 1) : text, options(stage, folder)));
    }
    return new ExperimentInput(options(scenario.options(), folder), steps, flags, List.of(file));
  }

  /** What holds apart from the stages. */
  public Options options() {
    return base().overriddenBy(flags);
  }

  /** The same with no store's defaults. */
  public Options written() {
    return file.overriddenBy(flags);
  }

  /** What the stages start from: the file, over the defaults of any store that is named. */
  Options base() {
    return StorePreset.of(written())
        .map(store -> store.defaults(written()).overriddenBy(file))
        .orElse(file);
  }

  /** With that store's defaults for one code too. */
  ExperimentInput on(Code code) {
    Options own =
        StorePreset.of(written())
            .map(store -> store.defaults(options(), code))
            .orElse(Options.NONE);
    return new ExperimentInput(own.overriddenBy(file), steps, flags, inputs);
  }

  /** With more flags, which override all the rest. */
  public ExperimentInput overriddenBy(Options more) {
    return new ExperimentInput(file, steps, flags.overriddenBy(more), inputs);
  }

  private static Options options(Map<String, ScenarioValue> values, Path folder) {
    Map<OptionKey, Options.Entry> entries = new EnumMap<>(OptionKey.class);
    values.forEach(
        (label, value) ->
            OptionKey.labelled(label)
                .ifPresent(
                    key ->
                        entries.put(
                            key,
                            new Options.Entry(
                                value.texts(), value.place() + ": " + label, folder))));
    return new Options(entries);
  }
}
