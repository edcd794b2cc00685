package io.simplexq.loadgen.config;

import static io.simplexq.model.text.BadInputException.quote;

import io.simplexq.engine.experiment.TraceLoad;
import io.simplexq.engine.scheduler.SchedulerSpec;
import io.simplexq.model.code.Code;
import io.simplexq.model.code.SimplexCode;
import io.simplexq.model.deployment.ClusterLayout;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.deployment.Device;
import io.simplexq.model.deployment.Placement;
import io.simplexq.model.deployment.ReadKind;
import io.simplexq.model.distribution.Distribution;
import io.simplexq.model.distribution.Distributions;
import io.simplexq.model.distribution.Exponential;
import io.simplexq.model.system.StorageSystem;
import io.simplexq.model.text.BadInputException;
import io.simplexq.model.text.Numbers;
import io.simplexq.model.text.Times;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the options that describe the nodes and their traffic. Each file is read once. */
public final class SystemOptions {

  public static final double DEFAULT_SERVICE_SECONDS = 0.02;

  // The default rates, in requests for each mean service time, suit every scheduler and code.
  private static final double DEFAULT_HOT_WORK = 0.7;
  private static final double DEFAULT_TOTAL_COLD_WORK = 0.24;

  /**
   * How busy a cluster would be if every place served every request; or, under a steep skew, how
   * busy the top object alone keeps its nodes.
   */
  private static final double DEFAULT_CLUSTER_LOAD = 0.5;

  private final ServiceFiles files = new ServiceFiles();

  /** Those to compare, in the order given. */
  public static List<Code> codes(Options options) {
    // A YAML list in brackets parts rs:6,3 at its comma, so the values are joined and parted again
    // before each name.
    String all = String.join(",", options.each(OptionKey.CODE, text -> text));
    return options.has(OptionKey.CODE)
        ? options
            .with(OptionKey.CODE, all)
            .each(
                OptionKey.CODE,
                text ->
                    Stream.of(text.split(",(?=\\s*\\p{L})", -1))
                        .map(Code::parse)
                        .distinct()
                        .toList())
            .get(0)
        : List.of(
            options
                .one(
                    OptionKey.NODE_COUNT,
                    text -> SimplexCode.onNodes((int) Numbers.parseWhole(text, 0, 1 << 20)))
                .orElse(new SimplexCode(3)));
  }

  /** Those that are named, each with the hedge budget. */
  public static List<SchedulerSpec> schedulers(Options options) {
    return options.list(OptionKey.SCHEDULER, SchedulerSpec::parse).stream()
        .map(scheduler -> scheduler.withHedgeBudget(hedgeBudget(options)))
        .toList();
  }

  public static double hedgeBudget(Options options) {
    return options.one(OptionKey.HEDGE_BUDGET, RateParser::fraction).orElse(1.0);
  }

  /** The rates of the lead class that are given, if any. */
  public static List<Double> leadRates(Options options) {
    return options
        .list(leadRateKey(options), text -> RateParser.expand(text, RateParser::rate))
        .stream()
        .flatMap(List::stream)
        .toList();
  }

  /** The option that gives the rate of the lead class. */
  public static OptionKey leadRateKey(Options options) {
    return options.has(OptionKey.CLUSTER) ? OptionKey.RATE : OptionKey.HOT;
  }

  /**
   * The deployment at the default rate and the first way to cancel. Weights that are to be optimal
   * are left uniform.
   */
  public Deployment read(Options options, Code code, @Nullable TraceLoad trace) {
    ClusterOptions.check(options, code);
    double scale = options.one(OptionKey.SERVICE_SCALE, SystemOptions::factor).orElse(1.0);
    double transferSeconds = DeviceOptions.transferSeconds(options, code);
    UnaryOperator<Distribution> served =
        given -> Distributions.shifted(given, transferSeconds).scaled(scale);
    Distribution service =
        served.apply(
            options
                .one(
                    OptionKey.SERVICE, text -> files.distribution(options, OptionKey.SERVICE, text))
                .orElse(new Exponential(DEFAULT_SERVICE_SECONDS)));
    Deployment idle =
        new Deployment(
            StorageSystem.of(code, service, 0, 0)
                .withHotSymbol(options.one(OptionKey.HOT_SYMBOL, code::symbolNamed).orElse(0)),
            DeviceOptions.read(options),
            new Device(DeviceOptions.cancelModes(options).get(0), DeviceOptions.slots(options)),
            options.one(OptionKey.OVERHEAD, Times::parseSeconds).orElse(0.0),
            ClusterOptions.read(
                options,
                code,
                trace,
                UpkeepOptions.writes(
                    options,
                    code,
                    trace,
                    options
                        .one(
                            OptionKey.WRITE_SERVICE,
                            text ->
                                served.apply(
                                    files.distribution(options, OptionKey.WRITE_SERVICE, text)))
                        .orElse(null))));
    StorageSystem stripe =
        trace == null
            ? withUsualRates(options, idle)
            : idle.stripe()
                .withRates(trace.hotRate(), trace.coldRate(symbolStreams(options, code)));
    if (options.has(OptionKey.WEIGHTS) && idle.read() == ReadKind.STRIPE) {
      throw options.complaint(
          OptionKey.WEIGHTS,
          "a stripe read has no recovery sets to weigh; take this out, or use --read block");
    }
    Deployment deployment =
        idle.withStripe(
            options.has(OptionKey.WEIGHTS) && !wantsOptimalWeights(options)
                ? stripe.withWeights(weights(options, code))
                : stripe);
    Set<Integer> named = new HashSet<>();
    for (Map.Entry<Integer, Distribution> own :
        options.each(
            OptionKey.NODE_SERVICE, text -> nodeService(options, idle.placement(), text))) {
      if (!named.add(own.getKey())) {
        throw options.complaint(
            OptionKey.NODE_SERVICE,
            "node "
                + idle.placement().nodeName(own.getKey())
                + " is given two distributions; give it one");
      }
      deployment = deployment.withService(own.getKey(), served.apply(own.getValue()));
    }
    return deployment;
  }

  /** The symbols that have traffic of their own. Stripe reads and clusters have one rate in all. */
  public static int symbolStreams(Options options, Code code) {
    return options.has(OptionKey.CLUSTER) || DeviceOptions.read(options) == ReadKind.STRIPE
        ? 1
        : code.symbols();
  }

  private static StorageSystem withUsualRates(Options options, Deployment idle) {
    // Every code of a comparison gets the same rate, which suits the one with the largest blocks
    // and the widest one.
    double longerSeconds =
        codes(options).stream()
                .mapToDouble(code -> DeviceOptions.transferSeconds(options, code))
                .max()
                .orElseThrow()
            - DeviceOptions.transferSeconds(options, idle.code());
    double typicalSeconds =
        idle.service(0).typicalSeconds()
            + Math.max(0, longerSeconds)
                * options.one(OptionKey.SERVICE_SCALE, SystemOptions::factor).orElse(1.0);
    double seconds =
        (typicalSeconds > 0 ? typicalSeconds : DEFAULT_SERVICE_SECONDS) / idle.device().slots();
    int coldSymbols = symbolStreams(options, idle.code()) - 1;
    double coldRate =
        options
            .one(OptionKey.COLD, RateParser::rate)
            .orElse(
                coldSymbols == 0
                    ? 0
                    : Numbers.round(DEFAULT_TOTAL_COLD_WORK / seconds / coldSymbols, 2));
    if (coldRate > 0 && idle.read() == ReadKind.STRIPE) {
      throw options.complaint(
          OptionKey.COLD,
          "a stripe read wants every symbol, so none is cold; take this out, and give the rate with"
              + " --hot");
    }

    int widest = codes(options).stream().mapToInt(Code::nodes).max().orElseThrow();
    ClusterLayout cluster = idle.cluster();
    double work =
        cluster == null
            ? DEFAULT_HOT_WORK
            : DEFAULT_CLUSTER_LOAD
                / Math.max((double) widest / idle.nodes(), cluster.popularity().share(0));
    return idle.stripe()
        .withRates(Numbers.round(work / seconds, 2), coldSymbols == 0 ? 0 : coldRate);
  }

  public ServiceFiles files() {
    return files;
  }

  static boolean wantsOptimalWeights(Options options) {
    return options
        .each(OptionKey.WEIGHTS, text -> text.strip().toLowerCase(Locale.ROOT))
        .equals(List.of("optimal"));
  }

  static double factor(String text) {
    double factor = Numbers.parse(text);
    if (factor < 1e-9 || factor > 1e9) {
      throw new BadInputException(
          quote(text) + " is out of range; a factor is above 0, such as 0.5 or 100");
    }
    return factor;
  }

  private static List<Double> weights(Options options, Code code) {
    List<Double> weights = options.list(OptionKey.WEIGHTS, Numbers::parse);
    int sets = code.availability() + 1;
    if (weights.size() != sets) {
      throw options.complaint(
          OptionKey.WEIGHTS,
          weights.size()
              + " are given, and "
              + code.spec()
              + " takes "
              + sets
              + ": the systematic node's, then each group's");
    }
    double sum = weights.stream().mapToDouble(weight -> weight).sum();
    // Thirds and the like cannot be written exactly, so a sum close to 1 is made 1.
    if (weights.stream().anyMatch(weight -> weight < 0) || Math.abs(sum - 1) > 0.0101) {
      throw options.complaint(
          OptionKey.WEIGHTS,
          weights
              + " add up to "
              + Numbers.format(sum, 6)
              + "; each must be 0 or more, and the sum 1");
    }
    return weights.stream().map(weight -> weight / Numbers.round(sum, 12)).toList();
  }

  private Map.Entry<Integer, Distribution> nodeService(
      Options options, Placement placement, String text) {
    String[] parts = text.split("=", 2);
    if (parts.length < 2) {
      throw new BadInputException(quote(text) + " has no '='; write NODE=DIST, such as a=exp:5ms");
    }
    return Map.entry(
        placement.nodeNamed(parts[0].strip()),
        files.distribution(options, OptionKey.NODE_SERVICE, parts[1]));
  }
}
