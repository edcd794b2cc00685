package io.simplexq.loadgen.study.plan;

import io.simplexq.engine.experiment.TraceLoad;
import io.simplexq.engine.result.Fidelity;
import io.simplexq.engine.result.Result;
import io.simplexq.loadgen.config.LiveOptionsReader;
import io.simplexq.loadgen.config.OptionKey;
import io.simplexq.loadgen.config.Options;
import io.simplexq.loadgen.config.SystemOptions;
import io.simplexq.loadgen.live.LiveOptions;
import io.simplexq.loadgen.report.format.Shell;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.text.BadInputException;
import io.simplexq.model.text.Numbers;
import io.simplexq.model.text.Times;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/**
 * The command that tries a plan's winner live.
 *
 * @param options the plan's own
 */
public record CheckCommand(Options options) {
  /** Enough requests for a p99 that is worth comparing. */
  private static final double CHECK_REQUESTS = 5000;

  /** Past this, the check is simulated. */
  private static final double LONGEST_LIVE_SECONDS = 3600;

  /** The options that the check sets itself. It passes the rest on as they were given. */
  private static final Set<OptionKey> OWN =
      Set.of(
          OptionKey.CODE,
          OptionKey.SCHEDULER,
          OptionKey.SERVICE_SCALE,
          OptionKey.OVERHEAD,
          OptionKey.HOT,
          OptionKey.RATE,
          OptionKey.COLD,
          OptionKey.SPEED,
          OptionKey.FORMAT);

  /** The power of ten by which a live check slows a fast device. */
  double slowdown(Plan plan) {
    double factor = Fidelity.slowdownFor(plan.best().result().stage().slowestServiceSeconds());
    return isLive(plan, factor) ? factor : 1;
  }

  String text(Plan plan) {
    Plan.Choice best = plan.best();
    Deployment deployment = best.result().stage().deployment();
    double slowdown = slowdown(plan);
    boolean live =
        isLive(plan, Fidelity.slowdownFor(best.result().stage().slowestServiceSeconds()));
    List<String> arguments =
        new ArrayList<>(
            List.of(
                live ? "run" : "simulate",
                "--code",
                best.code().spec(),
                "--scheduler",
                best.scheduler().slowedBy(slowdown).name()));
    BiConsumer<OptionKey, String> add =
        (key, value) -> arguments.addAll(List.of(key.flag(), value));
    if (best.optimalWeights()) {
      add.accept(OptionKey.WEIGHTS, "optimal");
    }
    Stream.of(OptionKey.values())
        .filter(key -> !OWN.contains(key))
        .forEach(key -> options.each(key, text -> text).forEach(text -> add.accept(key, text)));
    double scale = factor(OptionKey.SERVICE_SCALE) * slowdown;
    if (scale != 1) {
      add.accept(OptionKey.SERVICE_SCALE, Numbers.format(scale, 12));
    }
    if (deployment.overheadSeconds() > 0) {
      add.accept(OptionKey.OVERHEAD, Times.spec(deployment.overheadSeconds() * slowdown));
    }
    if (options.has(OptionKey.TRACE)) {
      add.accept(OptionKey.SPEED, Numbers.format(factor(OptionKey.SPEED) / slowdown, 12));
    } else {
      add.accept(
          SystemOptions.leadRateKey(options),
          Numbers.format(deployment.stripe().hotRate() / slowdown, 12));
      if (deployment.cluster() == null) {
        add.accept(OptionKey.COLD, Numbers.format(deployment.stripe().coldRate() / slowdown, 12));
      }
      add.accept(OptionKey.DURATION, Times.spec(seconds(plan, slowdown)));
    }
    if (live && deployment.nodes() > LiveOptions.MAX_NODES) {
      arguments.add(OptionKey.IN_PROCESS.flag());
    }
    plan.targets().forEach(target -> add.accept(OptionKey.THRESHOLD, target.slowedBy(slowdown)));
    return Shell.command(arguments);
  }

  private boolean isLive(Plan plan, double slowdown) {
    Deployment deployment = plan.best().result().stage().deployment();
    try {
      LiveOptionsReader.read(
          deployment.nodes() > LiveOptions.MAX_NODES
              ? options.with(OptionKey.IN_PROCESS, "true")
              : options,
          deployment.code());
    } catch (BadInputException tooLarge) {
      return false;
    }
    return seconds(plan, slowdown) <= LONGEST_LIVE_SECONDS;
  }

  /** Long enough for every target. */
  private static double seconds(Plan plan, double slowdown) {
    Result result = plan.best().result();
    TraceLoad trace = result.experiment().trace();
    if (trace != null) {
      return trace.trace() instanceof TraceExcerpt excerpt && excerpt.isWhole()
          ? slowdown * trace.seconds()
          : Double.POSITIVE_INFINITY;
    }
    double usualSeconds =
        Numbers.round(
            Math.max(20, Math.min(600, CHECK_REQUESTS * slowdown / result.system().hotRate())), 1);
    return plan.targets().stream()
        .mapToDouble(
            target -> Math.ceil(slowdown * target.secondsToTell(result.stage().deployment())))
        .reduce(usualSeconds, Math::max);
  }

  private double factor(OptionKey key) {
    return options.one(key, Numbers::parse).orElse(1.0);
  }
}
