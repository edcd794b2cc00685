package io.simplexq.loadgen.config;

import static io.simplexq.model.text.BadInputException.quote;

import io.simplexq.engine.experiment.TraceLoad;
import io.simplexq.model.code.Code;
import io.simplexq.model.deployment.ClusterLayout;
import io.simplexq.model.deployment.Popularity;
import io.simplexq.model.deployment.ReadKind;
import io.simplexq.model.deployment.Topology;
import io.simplexq.model.deployment.Writes;
import io.simplexq.model.deployment.ZipfPopularity;
import io.simplexq.model.text.BadInputException;
import io.simplexq.model.text.Numbers;
import io.simplexq.model.text.Sizes;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the options of a cluster, and refuses those that contradict having one or not. */
public final class ClusterOptions {
  private static final long DEFAULT_OBJECTS = 1_000_000;
  private static final long DEFAULT_HOT_OBJECTS = 100;
  private static final int MOST_GROUPS = 10_000_000;
  private static final double STEEPEST_ZIPF = 10;

  private ClusterOptions() {}

  /** Null where the nodes are those of one stripe. */
  static @Nullable ClusterLayout read(
      Options options, Code code, @Nullable TraceLoad trace, Writes writes) {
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
            .or(() -> options.one(OptionKey.NODE_SIZE, text -> objectsOfSize(options, code, text)))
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
    return new ClusterLayout(
        topology(options, code),
        Experiments.seed(options),
        popularity,
        Map.of(),
        DeviceOptions.blockBytes(options, code),
        writes);
  }

  /** It reads no file, so that a contradiction is found at once. */
  static void check(Options options, Code code) {
    if (!options.has(OptionKey.CLUSTER)) {
      refuse(
          options,
          "it describes a cluster, and there is none; add --cluster N, or use --hot and --cold",
          OptionKey.RATE,
          OptionKey.POPULARITY,
          OptionKey.HOT_OBJECTS);
      refuse(
          options,
          "it describes a cluster, and there is none; add --cluster N",
          Stream.of(OptionKey.values())
              .filter(
                  key ->
                      key.group == OptionKey.Section.CLUSTER
                          || key.group == OptionKey.Section.REBUILD)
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
    topology(options, code);
  }

  public static int nodes(Options options) {
    return options
        .one(OptionKey.CLUSTER, text -> Numbers.parseWhole(text, 1, Topology.MAX_NODES))
        .orElseThrow()
        .intValue();
  }

  /** Refuses one on which the code does not fit. */
  public static Topology topology(Options options, Code code) {
    int nodes = nodes(options);
    int hosts =
        options
            .one(OptionKey.HOSTS, text -> Numbers.parseWhole(text, 1, Topology.MAX_NODES))
            .orElse(0L)
            .intValue();
    if (hosts > 0 && nodes % hosts != 0) {
      throw options.complaint(
          OptionKey.HOSTS,
          "%d nodes do not divide among %d hosts; use --cluster %d, or a number of hosts that divides %1$d"
              .formatted(nodes, hosts, (nodes / hosts + 1) * hosts));
    }
    if (nodes < code.nodes() && hosts > 0) {
      int share = (code.nodes() + hosts - 1) / hosts;
      throw options.complaint(
          OptionKey.HOSTS,
          "a stripe of %s puts %d blocks on one of %d hosts, and a host has %d nodes; use --cluster %d or more, or a narrower code"
              .formatted(code.spec(), share, hosts, nodes / hosts, share * hosts));
    }
    if (nodes < code.nodes()) {
      throw options.complaint(
          OptionKey.CLUSTER,
          "a stripe of %s takes %d distinct nodes, and there are %d; add nodes, or use a narrower code"
              .formatted(code.spec(), code.nodes(), nodes));
    }
    if (!options.text(OptionKey.PLACEMENT_GROUPS).orElse("").strip().equalsIgnoreCase("sets")) {
      return new Topology(
          nodes,
          hosts,
          options
              .one(OptionKey.PLACEMENT_GROUPS, text -> Numbers.parseWhole(text, 1, MOST_GROUPS))
              .orElse(0L)
              .intValue(),
          false);
    }
    if (nodes % code.nodes() != 0) {
      throw options.complaint(
          OptionKey.PLACEMENT_GROUPS,
          "%d nodes do not divide into erasure sets of %d, the width of %s; use a code whose width divides %1$d"
              .formatted(nodes, code.nodes(), code.spec()));
    }
    return new Topology(nodes, hosts, nodes / code.nodes(), true);
  }

  private static long objectsOfSize(Options options, Code code, String text) {
    long blockBytes = DeviceOptions.blockBytes(options, code);
    double stripes =
        Math.rint(Sizes.parseDiskBytes(text) / (double) blockBytes * nodes(options) / code.nodes());
    double objects =
        stripes * (DeviceOptions.read(options) == ReadKind.STRIPE ? 1 : code.symbols());
    if (objects < 1 || objects > (double) ZipfPopularity.MAX_OBJECTS) {
      throw new BadInputException(
          "%s is %s for blocks of %s; change it, or --object-size"
              .formatted(
                  quote(text), objects < 1 ? "too small" : "too large", Sizes.format(blockBytes)));
    }
    return (long) objects;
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
