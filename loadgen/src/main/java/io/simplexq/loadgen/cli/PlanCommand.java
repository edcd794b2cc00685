package io.simplexq.loadgen.cli;

import static java.util.Objects.requireNonNull;

import io.simplexq.engine.result.Threshold;
import io.simplexq.engine.scheduler.SchedulerSpec;
import io.simplexq.loadgen.config.ClusterOptions;
import io.simplexq.loadgen.config.Experiments;
import io.simplexq.loadgen.config.OptionKey;
import io.simplexq.loadgen.config.Options;
import io.simplexq.loadgen.config.RateParser;
import io.simplexq.loadgen.config.SystemOptions;
import io.simplexq.loadgen.study.plan.CheckCommand;
import io.simplexq.loadgen.study.plan.Plan;
import io.simplexq.loadgen.study.plan.PlanOutput;
import io.simplexq.loadgen.study.plan.PlanSearch;
import io.simplexq.loadgen.study.plan.UsualChoices;
import io.simplexq.model.code.Code;
import io.simplexq.model.code.SimplexCode;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.deployment.RequestClass;
import io.simplexq.model.system.StorageSystem;
import io.simplexq.model.text.BadInputException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "plan",
    description =
        "Rank the codes and schedulers that meet latency targets: by their nodes, or on a cluster"
            + " by their storage.",
    customSynopsis = "simplexq plan --target CHECK [OPTIONS]",
    footer = {
      "",
      "Example:",
      "  simplexq plan --service exp:10ms --hot 150 --cold 10 --target 'hot.p99<50ms'"
    })
final class PlanCommand extends Subcommand implements TakesFlags {
  private static final Set<OptionKey.Section> GROUPS =
      Set.of(
          OptionKey.Section.SERVICE_FILE,
          OptionKey.Section.DEVICE,
          OptionKey.Section.CLUSTER,
          OptionKey.Section.TRACE);
  private static final Set<OptionKey> KEYS =
      Set.of(
          OptionKey.SERVICE,
          OptionKey.CODE,
          OptionKey.SCHEDULER,
          OptionKey.READ,
          OptionKey.CANCEL,
          OptionKey.HOT,
          OptionKey.COLD,
          OptionKey.SEED,
          OptionKey.FORMAT);

  @Option(
      names = "--target",
      paramLabel = "CHECK",
      description = "Such as 'hot.p99<50ms' or 'cold.mean<30ms'; repeatable")
  List<String> targets = new ArrayList<>();

  @Option(
      names = "--symbols",
      paramLabel = "K",
      description =
          "The fewest symbols to store: one hot, the rest cold (default 2, or 1 for stripe reads"
              + " and clusters)")
  @Nullable String symbols;

  @Option(
      names = "--tolerate",
      paramLabel = "N",
      description = "The fewest lost nodes to survive (default 1)")
  @Nullable String tolerate;

  @Override
  public boolean uses(OptionKey key) {
    return GROUPS.contains(key.group) || KEYS.contains(key);
  }

  @Override
  public boolean accepts(OptionKey key) {
    return false;
  }

  @Override
  public String describe(OptionKey key) {
    return switch (key) {
      case CODE -> "Try only this code; repeatable";
      case SCHEDULER -> "Try only these schedulers";
      case CANCEL ->
          "The losing copies that a node takes back: one of all (default), waiting and none";
      case RATE -> "Its requests a second";
      case HOT -> "Hot requests a second";
      default -> key.description;
    };
  }

  @Override
  public Integer call() {
    Options options = Flags.read(spec());
    OutputFormat format = OutputFormat.of(options);
    if (options.list(OptionKey.CANCEL, text -> text).size() > 1) {
      throw options.complaint(
          OptionKey.CANCEL, "a plan is for one kind of device; give one way to cancel");
    }
    List<Code> codes = codes(options);
    PlanWorkloads workloads = new PlanWorkloads(options, terminal()::note);
    // Every code gets the same rates. A cold symbol's default is that of simplex:3.
    boolean hasColdSymbols = SystemOptions.symbolStreams(options, new SimplexCode(3)) > 1;
    Deployment usual =
        workloads
            .under(
                hasColdSymbols && !options.has(OptionKey.TRACE) ? new SimplexCode(3) : codes.get(0),
                null)
            .deployment();
    OptionKey rateKey = SystemOptions.leadRateKey(options);
    StorageSystem rates =
        usual
            .stripe()
            .withHotRate(options.one(rateKey, RateParser::rate).orElse(usual.stripe().hotRate()));
    if (rates.hotRate() == 0) {
      throw options.complaint(rateKey, "0 leaves nothing to plan for; give the rate");
    }
    List<SchedulerSpec> named = options.list(OptionKey.SCHEDULER, SchedulerSpec::parse);
    named.forEach(
        scheduler ->
            scheduler
                .kind()
                .objection(usual)
                .ifPresent(
                    why -> {
                      throw options.complaint(OptionKey.SCHEDULER, why);
                    }));
    List<Threshold> limits =
        BadInputException.at("--target", () -> limits(usual.withStripe(rates)));
    workloads.serviceNotes().forEach(terminal()::note);
    Plan plan =
        new PlanSearch(
                code -> workloads.under(code, rates),
                deployment -> named.isEmpty() ? UsualChoices.schedulers(deployment) : named,
                limits,
                Experiments.seed(options))
            .among(
                codes,
                usual.cluster() != null,
                share -> terminal().progress("trying codes", share));
    PlanOutput output = new PlanOutput(plan, new CheckCommand(options));
    terminal()
        .print(
            switch (format) {
              case TABLE -> output.table(terminal().colour);
              case JSON -> output.json();
              case CSV -> output.csv();
            });
    return Main.DONE;
  }

  private List<Code> codes(Options options) {
    if (options.has(OptionKey.CODE)) {
      List<Code> named =
          SystemOptions.codes(options).stream()
              .filter(
                  code -> symbols == null || code.symbols() >= whole("--symbols", symbols, 1, 26))
              .filter(
                  code ->
                      tolerate == null
                          || code.failuresTolerated() >= whole("--tolerate", tolerate, 0, 15))
              .toList();
      if (named.isEmpty()) {
        throw options.complaint(
            OptionKey.CODE,
            "none of these has the --symbols and survives the --tolerate that are asked for; name a"
                + " larger code");
      }
      return named;
    }
    int fewestSymbols =
        symbols != null
            ? whole("--symbols", symbols, 1, 26)
            : Math.min(2, SystemOptions.symbolStreams(options, new SimplexCode(2)));
    int failures = tolerate == null ? 1 : whole("--tolerate", tolerate, 0, 15);
    List<Code> codes =
        UsualChoices.codes(
            fewestSymbols,
            failures,
            options.has(OptionKey.CLUSTER) ? ClusterOptions.nodes(options) : Integer.MAX_VALUE);
    if (codes.isEmpty()) {
      throw new BadInputException(
          "no usual code that fits holds "
              + fewestSymbols
              + " symbols and survives "
              + failures
              + " lost nodes; lower --symbols or --tolerate, or name one with --code");
    }
    return codes;
  }

  private List<Threshold> limits(Deployment deployment) {
    if (targets.isEmpty()) {
      throw new BadInputException("none is given; add one such as --target 'hot.p99<50ms'");
    }
    List<Threshold> limits =
        targets.stream()
            .flatMap(text -> Stream.of(text.split(",", -1)))
            .map(Threshold::parse)
            .toList();
    for (Threshold limit : limits) {
      if (limit.statistic().isEmpty()) {
        throw new BadInputException(
            BadInputException.quote(limit.text())
                + " is not about latency; plan takes mean, p50, p90, p99 and p999");
      }
      RequestClass type = requireNonNull(limit.type());
      if (deployment.rate(type) == 0) {
        throw new BadInputException(
            BadInputException.quote(limit.text())
                + " is about "
                + type.label()
                + " requests, and there are none; "
                + (deployment.classes().contains(type)
                    ? "raise --cold"
                    : "write " + deployment.leadClass().label() + ". in its place"));
      }
    }
    return limits;
  }
}
