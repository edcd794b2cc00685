package io.simplexq.loadgen.config;

import static io.simplexq.model.text.BadInputException.quote;

import io.simplexq.engine.experiment.TraceLoad;
import io.simplexq.model.code.Code;
import io.simplexq.model.deployment.ClusterLayout;
import io.simplexq.model.deployment.Popularity;
import io.simplexq.model.deployment.Topology;
import io.simplexq.model.deployment.ZipfPopularity;
import io.simplexq.model.text.BadInputException;
import io.simplexq.model.text.Numbers;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the options of a cluster, and refuses those that contradict having one or not. */
public final class ClusterOptions {
  private static final long DEFAULT_OBJECTS = 1_000_000;
  private static final long DEFAULT_HOT_OBJECTS = 100;
  private static final double STEEPEST_ZIPF = 10;

  private ClusterOptions() {}

  /** Null where the nodes are those of one stripe. */
  static @Nullable ClusterLayout read(Options options, Code code, @Nullable TraceLoad trace) {
    check(options, code);
    if (!options.has(OptionKey.CLUSTER)) {
      return null;
    }
    long hotObjects =
        options
            .one(
                OptionKey.HOT_OBJECTS,
                text -> Numbers.parseWhole(text, 1, ZipfPopularity.MAX_OBJECTS))
            .orElse(DEFAULT_HOT_OBJECTS);
    long objects =
        options
            .one(OptionKey.OBJECTS, text -> Numbers.parseWhole(text, 1, ZipfPopularity.MAX_OBJECTS))
            .orElse(DEFAULT_OBJECTS);
    if (options.has(OptionKey.HOT_OBJECTS) && trace == null && hotObjects > objects) {
      throw options.complaint(
          OptionKey.HOT_OBJECTS,
          hotObjects + " is more than the " + objects + " objects; lower it, or raise --objects");
    }
    Popularity popularity =
        trace != null
            ? trace.trace().popularity(hotObjects)
            : new ZipfPopularity(
                objects,
                options.one(OptionKey.POPULARITY, ClusterOptions::exponent).orElse(0.0),
                hotObjects);
    return new ClusterLayout(nodes(options), Experiments.seed(options), popularity);
  }

  /** It reads no file, so that a contradiction is found at once. */
  static void check(Options options, Code code) {
    if (!options.has(OptionKey.CLUSTER)) {
      refuse(
          options,
          "it describes a cluster, and there is none; add --cluster N, or use --hot and --cold",
          Stream.of(OptionKey.values())
              .filter(key -> key.group == OptionKey.Section.CLUSTER)
              .toArray(OptionKey[]::new));
      return;
    }
    refuse(
        options,
        "a cluster has no one hot symbol; with --cluster, use --rate and --popularity",
        OptionKey.HOT,
        OptionKey.COLD,
        OptionKey.HOT_SYMBOL);
    refuse(
        options,
        "--cluster gives the number of nodes; name the code with --code",
        OptionKey.NODE_COUNT);
    refuse(
        options,
        "a dataset lies on the nodes of one stripe; take out --cluster",
        OptionKey.DATASET);
    if (nodes(options) < code.nodes()) {
      throw options.complaint(
          OptionKey.CLUSTER,
          "a stripe of "
              + code.spec()
              + " takes "
              + code.nodes()
              + " distinct nodes, and there are "
              + nodes(options)
              + "; add nodes, or use a narrower code");
    }
  }

  public static int nodes(Options options) {
    return options
        .one(OptionKey.CLUSTER, text -> Numbers.parseWhole(text, 1, Topology.MAX_NODES))
        .orElseThrow()
        .intValue();
  }

  private static void refuse(Options options, String problem, OptionKey... keys) {
    for (OptionKey key : keys) {
      if (options.has(key)) {
        throw options.complaint(key, problem);
      }
    }
  }

  private static double exponent(String text) {
    String[] parts = text.strip().toLowerCase(Locale.ROOT).split(":", -1);
    if (parts.length == 1 && parts[0].equals("uniform")) {
      return 0;
    }
    double exponent =
        parts.length == 2 && parts[0].strip().equals("zipf") ? Numbers.parse(parts[1]) : -1;
    if (exponent < 0 || exponent > STEEPEST_ZIPF) {
      throw new BadInputException(
          quote(text)
              + " is not a popularity; write uniform, or zipf:S with S from 0 to 10, such as"
              + " zipf:0.9");
    }
    return exponent;
  }
}
