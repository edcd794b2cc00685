package io.simplexq.loadgen.study.plan;

import io.simplexq.engine.result.Fidelity;
import io.simplexq.loadgen.live.LiveOptions;
import io.simplexq.loadgen.report.format.Shell;
import io.simplexq.model.text.Numbers;
import io.simplexq.model.text.Times;
import java.util.ArrayList;
import java.util.List;

/**
 * The command that tries a plan's winner live.
 *
 * @param serviceArguments the flags that gave the service times, but for their scale
 */
public record CheckCommand(List<String> serviceArguments, double serviceScale) {
  /** Enough hot requests for a p99 that is worth comparing. */
  private static final double CHECK_REQUESTS = 5000;

  /** Past this, the check is simulated. */
  private static final double LONGEST_LIVE_SECONDS = 3600;

  static double slowdown(Plan plan) {
    return Fidelity.slowdownFor(plan.best().result().stage().slowestServiceSeconds());
  }

  String text(Plan plan) {
    Plan.Choice best = plan.best();
    double slowdown = slowdown(plan);
    double hotRate = best.result().system().hotRate() / slowdown;
    double coldRate = best.result().system().coldRate() / slowdown;
    double usualSeconds = Numbers.round(Math.max(20, Math.min(600, CHECK_REQUESTS / hotRate)), 1);
    double seconds =
        plan.targets().stream()
            .mapToDouble(
                target ->
                    Math.ceil(slowdown * target.secondsToTell(best.result().stage().deployment())))
            .reduce(usualSeconds, Math::max);
    boolean live = best.code().nodes() <= LiveOptions.MAX_NODES && seconds <= LONGEST_LIVE_SECONDS;
    String scheduler = best.scheduler().slowedBy(slowdown).name();
    List<String> arguments =
        new ArrayList<>(
            List.of(
                live ? "run" : "simulate", "--code", best.code().spec(), "--scheduler", scheduler));
    arguments.addAll(best.optimalWeights() ? List.of("--weights", "optimal") : List.of());
    arguments.addAll(serviceArguments);
    arguments.addAll(
        serviceScale * slowdown == 1
            ? List.of()
            : List.of("--service-scale", Numbers.format(serviceScale * slowdown, 12)));

    arguments.addAll(
        List.of(
            "--hot",
            Numbers.format(hotRate, 12),
            "--cold",
            Numbers.format(coldRate, 12),
            "--duration",
            Times.spec(seconds)));
    plan.targets()
        .forEach(target -> arguments.addAll(List.of("--threshold", target.slowedBy(slowdown))));
    return Shell.command(arguments);
  }
}
