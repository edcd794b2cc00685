package io.simplexq.loadgen;

import io.simplexq.engine.dispatch.Setting;
import io.simplexq.engine.experiment.Experiment;
import io.simplexq.loadgen.config.ExperimentInput;
import io.simplexq.loadgen.config.Experiments;
import io.simplexq.loadgen.config.LiveOptionsReader;
import io.simplexq.loadgen.config.OptionKey;
import io.simplexq.loadgen.config.Options;
import io.simplexq.loadgen.config.SystemOptions;
import io.simplexq.loadgen.live.LiveNodes;
import io.simplexq.model.code.Code;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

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

  /** As {@link #experiment}, with no stage around it. */
  public static Setting setting(String scheduler, String flags) {
    return experiment("--scheduler " + scheduler + " " + flags).stages().get(0).setting();
  }

  /** The live nodes that some options ask for. */
  public static LiveNodes nodes(Options options, Consumer<String> news) {
    Code code = SystemOptions.codes(options).get(0);
    return new LiveNodes(
        new SystemOptions().read(options, code, null),
        LiveOptionsReader.read(options, code),
        1,
        news);
  }
}
