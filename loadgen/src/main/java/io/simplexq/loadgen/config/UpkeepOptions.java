package io.simplexq.loadgen.config;

import static io.simplexq.model.text.BadInputException.quote;

import io.simplexq.engine.experiment.TraceLoad;
import io.simplexq.engine.experiment.Upkeep;
import io.simplexq.model.code.Code;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.deployment.ReadKind;
import io.simplexq.model.deployment.RebuildPolicy;
import io.simplexq.model.deployment.Topology;
import io.simplexq.model.deployment.Writes;
import io.simplexq.model.distribution.Distribution;
import io.simplexq.model.text.BadInputException;
import io.simplexq.model.text.Numbers;
import io.simplexq.model.text.Sizes;
import io.simplexq.model.text.Times;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads the options of writes, rebuilds and durability. */
public final class UpkeepOptions {
  private static final int MOST_STREAMS = 1000;

  private enum RebuildTarget {
    OTHERS,
    SPARE
  }

  private UpkeepOptions() {}

  /** Whether a trace's own writes are to be replayed. */
  static boolean replaysWrites(Options options) {
    return options.text(OptionKey.WRITES).orElse("").strip().equalsIgnoreCase("trace");
  }

  /** {@code service} is null unless writes have one of their own. */
  static Writes writes(
      Options options, Code code, @Nullable TraceLoad trace, @Nullable Distribution service) {
    if (!options.has(OptionKey.WRITES)) {
      for (OptionKey key : List.of(OptionKey.WRITE_QUORUM, OptionKey.WRITE_SERVICE)) {
        if (options.has(key)) {
          throw options.complaint(
              key, "it describes writes, and there are none; add --writes 0.2, or take this out");
        }
      }
      return Writes.NONE;
    }
    if (replaysWrites(options) != (trace != null)) {
      throw options.complaint(
          OptionKey.WRITES,
          trace == null
              ? "there is no trace; add --trace FILE, or give a share such as 0.2"
              : "the trace says which requests are writes; write --writes trace, or take this out");
    }
    double share =
        trace == null
            ? options.one(OptionKey.WRITES, RateParser::fraction).orElseThrow()
            : trace.writeShare();
    return new Writes(
        share,
        options
            .one(OptionKey.WRITE_QUORUM, text -> quorum(text, code, DeviceOptions.read(options)))
            .orElse(Writes.EVERY_NODE),
        service);
  }

  /** One for each number of streams. */
  public static List<Upkeep> read(Options options) {
    double afr = options.one(OptionKey.AFR, UpkeepOptions::afr).orElse(0.0);
    double rebuildSeconds = seconds(options, OptionKey.REBUILD_TIME);
    if (options.has(OptionKey.REBUILD_TIME) && (afr == 0 || rebuildSeconds == 0)) {
      throw options.complaint(
          OptionKey.REBUILD_TIME,
          afr == 0
              ? "it is for durability, which takes a failure rate too; add one such as --afr 2%"
              : "0s is no rebuild; give a time such as 12h");
    }
    if (afr > 0 && rebuildSeconds == 0 && !options.has(OptionKey.CLUSTER)) {
      throw options.complaint(
          OptionKey.AFR,
          "one stripe has no rebuild to simulate; add its time, such as --rebuild-time 1d, or a"
              + " --cluster");
    }
    RebuildPolicy policy =
        new RebuildPolicy(
            1,
            seconds(options, OptionKey.REBUILD_PAUSE),
            seconds(options, OptionKey.REBUILD_DELAY),
            options
                .one(
                    OptionKey.REBUILD_TO,
                    text -> DeviceOptions.choice(text, RebuildTarget.values()))
                .equals(Optional.of(RebuildTarget.SPARE)));
    Upkeep upkeep =
        new Upkeep(
            policy,
            afr,
            rebuildSeconds,
            options.one(OptionKey.NODE_SIZE, Sizes::parseDiskBytes).orElse(0.0));
    return options.has(OptionKey.REBUILD_STREAMS)
        ? options.list(
            OptionKey.REBUILD_STREAMS,
            text ->
                upkeep.with(policy.withStreams((int) Numbers.parseWhole(text, 1, MOST_STREAMS))))
        : List.of(upkeep);
  }

  /** Whichever nodes make up the quorum, they must give the object. */
  private static int quorum(String text, Code code, ReadKind read) {
    int quorum = (int) Numbers.parseWhole(text, 1, Topology.MAX_NODES);
    int most = Writes.placesOf(code, read == ReadKind.STRIPE ? Deployment.WHOLE_STRIPE : 0).length;
    int fewest = read == ReadKind.STRIPE ? code.nodes() - code.failuresTolerated() : 1;
    if (quorum < fewest || quorum > most) {
      throw new BadInputException(
          "%s %s; use from %d to %d"
              .formatted(
                  quote(text),
                  quorum < fewest
                      ? "blocks of " + code.spec() + " may not give the object"
                      : "is more blocks than a write of " + code.spec() + " stores",
                  fewest,
                  most));
    }
    return quorum;
  }

  private static double afr(String text) {
    double afr = RateParser.fraction(text);
    if (afr == 0 || (afr == 1 && !text.contains("%"))) {
      throw new BadInputException(
          quote(text)
              + " is not a likely failure rate; write one above 0 with a percent sign, such as 1%");
    }
    return afr;
  }

  private static double seconds(Options options, OptionKey key) {
    return options.one(key, Times::parseSeconds).orElse(0.0);
  }
}
