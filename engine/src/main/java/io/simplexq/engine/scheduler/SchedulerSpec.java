package io.simplexq.engine.scheduler;

import static io.simplexq.model.text.BadInputException.quote;

import io.simplexq.engine.dispatch.Setting;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.deployment.ReadRule;
import io.simplexq.model.text.BadInputException;
import io.simplexq.model.text.Numbers;
import io.simplexq.model.text.Times;
import java.util.Locale;
import java.util.Optional;

/**
 * A scheduler as users name it, such as {@code select-one} or {@code hedged:15ms}.
 *
 * @param parameter a hedge's seconds or its percentile, or the number of extra reads
 * @param hedgeBudget the largest share of recent requests that may be hedged
 */
public record SchedulerSpec(SchedulerKind kind, double parameter, double hedgeBudget) {
  private static final int MOST_EXTRA = 126;

  public SchedulerSpec(SchedulerKind kind, double parameter) {
    this(kind, parameter, 1);
  }

  public static SchedulerSpec of(SchedulerKind kind) {
    return new SchedulerSpec(kind, 0);
  }

  public static SchedulerSpec parse(String text) {
    String[] parts = text.strip().split(":", 2);
    for (SchedulerKind kind : SchedulerKind.values()) {
      String[] form = kind.form().split(":", 2);
      if (form[0].equalsIgnoreCase(parts[0].strip())) {
        if (parts.length != form.length) {
          throw new BadInputException(
              quote(text) + " is not complete or has too much; write " + kind.form());
        }
        return parts.length == 1 ? of(kind) : withParameter(kind, parts[1].strip());
      }
    }
    throw new BadInputException(
        quote(text) + " is not a scheduler; use one of " + SchedulerKind.forms());
  }

  public SchedulerSpec slowedBy(double factor) {
    return kind == SchedulerKind.HEDGED
        ? new SchedulerSpec(kind, parameter * factor, hedgeBudget)
        : this;
  }

  public boolean hedges() {
    return kind == SchedulerKind.HEDGED || kind == SchedulerKind.HEDGED_AT_PERCENTILE;
  }

  public SchedulerSpec withHedgeBudget(double share) {
    return hedges() ? new SchedulerSpec(kind, parameter, share) : this;
  }

  public String name() {
    return kind.form()
        .replace("DELAY", Times.spec(parameter))
        .replaceFirst("(NN|D)$", Numbers.format(parameter, 12));
  }

  /** This scheduler on a deployment, where it has a meaning. */
  public Setting on(Deployment deployment, Calibration calibration) {
    Optional<String> objection = kind.objection(deployment);
    if (objection.isPresent()) {
      throw new BadInputException(objection.get());
    }
    return new Setting(
        name(),
        // No model knows of budgets.
        kind.family == null || hedgeBudget < 1 ? null : new ReadRule(kind.family, parameter),
        kind.maker.apply(new SchedulerKind.Inputs(parameter, hedgeBudget, deployment, calibration)),
        deployment,
        hedgeBudget);
  }

  private static SchedulerSpec withParameter(SchedulerKind kind, String text) {
    if (kind == SchedulerKind.EXTRA) {
      return new SchedulerSpec(kind, (double) Numbers.parseWhole(text, 0, MOST_EXTRA));
    }
    if (!text.toLowerCase(Locale.ROOT).startsWith("p")) {
      return new SchedulerSpec(kind, Times.parseSeconds(text));
    }
    double percentile = text.substring(1).equals("999") ? 99.9 : Numbers.parse(text.substring(1));
    if (percentile < 1 || percentile > 99.9) {
      throw new BadInputException(
          quote(text) + " is out of range; use a percentile from p1 to p99.9, such as hedged:p95");
    }
    return new SchedulerSpec(SchedulerKind.HEDGED_AT_PERCENTILE, percentile);
  }
}
