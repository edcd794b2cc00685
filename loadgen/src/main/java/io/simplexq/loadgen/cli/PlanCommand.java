package io.simplexq.loadgen.cli;

import io.simplexq.engine.result.Threshold;
import io.simplexq.engine.scheduler.SchedulerSpec;
import io.simplexq.loadgen.config.Experiments;
import io.simplexq.loadgen.config.OptionKey;
import io.simplexq.loadgen.config.Options;
import io.simplexq.loadgen.config.RateParser;
import io.simplexq.loadgen.config.SystemOptions;
import io.simplexq.loadgen.study.plan.CheckCommand;
import io.simplexq.loadgen.study.plan.Plan;
import io.simplexq.loadgen.study.plan.PlanOutput;
import io.simplexq.model.code.Code;
import io.simplexq.model.code.SimplexCode;
import io.simplexq.model.deployment.RequestClass;
import io.simplexq.model.system.StorageSystem;
import io.simplexq.model.text.BadInputException;
import io.simplexq.model.text.Numbers;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "plan",
    description = "Rank codes and schedulers by the nodes that they need to meet latency targets.",
    customSynopsis = "simplexq plan --target CHECK [OPTIONS]",
    footer = {
      "",
      "Example:",
      "  simplexq plan --service exp:10ms --hot 150 --cold 10 --target 'hot.p99<50ms'"
    })
final class PlanCommand extends Subcommand implements TakesFlags {
  private static final List<OptionKey> SERVICE_KEYS =
      List.of(OptionKey.SERVICE, OptionKey.UNIT, OptionKey.COLUMN, OptionKey.WHERE);

  @Option(
      names = "--target",
      paramLabel = "CHECK",
      description = "Such as 'hot.p99<50ms' or 'cold.mean<30ms'; repeatable")
  List<String> targets = new ArrayList<>();

  @Option(
      names = "--symbols",
      paramLabel = "K",
      description = "The fewest symbols to store: one hot, the rest cold (default 2)")
  String symbols = "2";

  @Option(
      names = "--tolerate",
      paramLabel = "N",
      description = "The fewest lost nodes to survive (default 1)")
  String tolerate = "1";

  @Override
  public boolean uses(OptionKey key) {
    return SERVICE_KEYS.contains(key)
        || Set.of(
                OptionKey.SERVICE_SCALE,
                OptionKey.CODE,
                OptionKey.SCHEDULER,
                OptionKey.HOT,
                OptionKey.COLD,
                OptionKey.SEED,
                OptionKey.FORMAT)
            .contains(key);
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
      case HOT -> "Hot requests a second";
      default -> key.description;
    };
  }

  @Override
  public Integer call() {
    Options options = Flags.read(spec());
    OutputFormat format = OutputFormat.of(options);
    SystemOptions reader = new SystemOptions();
    StorageSystem usual = reader.read(options, new SimplexCode(3), null).stripe();
    double hotRate = options.one(OptionKey.HOT, RateParser::rate).orElse(usual.hotRate());
    if (hotRate == 0) {
      throw options.complaint(
          OptionKey.HOT, "0 leaves nothing to plan for; give the hot symbol's rate");
    }
    List<Code> codes =
        options.has(OptionKey.CODE)
            ? options.each(OptionKey.CODE, Code::parse)
            : Plan.codes(whole("--symbols", symbols, 1, 7), whole("--tolerate", tolerate, 0, 15));
    List<StorageSystem> systems =
        codes.stream()
            .distinct()
            .map(code -> StorageSystem.of(code, usual.services().get(0), hotRate, usual.coldRate()))
            .toList();
    List<SchedulerSpec> schedulers =
        options.has(OptionKey.SCHEDULER)
            ? options.list(OptionKey.SCHEDULER, SchedulerSpec::parse)
            : Plan.schedulers(usual.services().get(0));
    List<Threshold> limits = BadInputException.at("--target", () -> limits(usual));
    reader.notes().forEach(terminal()::note);
    Plan plan =
        Plan.search(
            systems,
            schedulers,
            limits,
            Experiments.seed(options),
            share -> terminal().progress("trying codes", share));
    List<String> service =
        SERVICE_KEYS.stream()
            .flatMap(
                key ->
                    options.each(key, text -> List.of(key.flag(), text)).stream()
                        .flatMap(List::stream))
            .toList();
    PlanOutput output =
        new PlanOutput(
            plan,
            new CheckCommand(
                service, options.one(OptionKey.SERVICE_SCALE, Numbers::parse).orElse(1.0)));
    terminal()
        .print(
            switch (format) {
              case TABLE -> output.table(terminal().colour);
              case JSON -> output.json();
              case CSV -> output.csv();
            });
    return Main.DONE;
  }

  private List<Threshold> limits(StorageSystem system) {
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
      if (limit.type() == RequestClass.COLD && system.coldRate() == 0) {
        throw new BadInputException(
            BadInputException.quote(limit.text())
                + " is about cold requests, and there are none; raise --cold");
      }
    }
    return limits;
  }
}
