package io.simplexq.engine.scheduler;

import static io.simplexq.model.text.BadInputException.quote;

import io.simplexq.engine.dispatch.Setting;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.system.StorageSystem;
import io.simplexq.model.text.BadInputException;
import io.simplexq.model.text.Times;
import java.util.function.ToDoubleFunction;

/** A scheduler as users name it, such as {@code select-one} or {@code hedged:15ms}. */
public record SchedulerSpec(SchedulerKind kind, double delaySeconds) {
  public static SchedulerSpec parse(String text) {
    String[] parts = text.strip().split(":", 2);
    for (SchedulerKind kind : SchedulerKind.values()) {
      String[] form = kind.form().split(":", 2);
      if (form[0].equalsIgnoreCase(parts[0].strip())) {
        if (parts.length != form.length) {
          throw new BadInputException(
              quote(text) + " is not complete or has too much; write " + kind.form());
        }
        return new SchedulerSpec(kind, parts.length == 1 ? 0 : Times.parseSeconds(parts[1]));
      }
    }

    throw new BadInputException(
        quote(text) + " is not a scheduler; use one of " + SchedulerKind.forms());
  }

  public SchedulerSpec slowedBy(double factor) {
    return new SchedulerSpec(kind, delaySeconds * factor);
  }

  public String name() {
    return kind.form().replace("DELAY", Times.spec(delaySeconds));
  }

  /** This scheduler on a system. It may tune itself by the capacity of another. */
  public Setting on(StorageSystem system, ToDoubleFunction<Setting> capacity) {
    SchedulerKind.Inputs inputs =
        new SchedulerKind.Inputs(Times.toNanos(delaySeconds), system, capacity);
    return new Setting(name(), kind.policy, kind.maker.apply(inputs), new Deployment(system));
  }
}
