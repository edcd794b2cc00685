package io.simplexq.loadgen.study.plan;

import io.simplexq.engine.experiment.TraceLoad;
import io.simplexq.engine.result.Result;
import io.simplexq.engine.result.Threshold;
import io.simplexq.loadgen.report.format.TextTable;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.deployment.Device;
import io.simplexq.model.text.Numbers;
import java.util.Optional;

/**
 * A plan's outcome in sentences: what to choose, what that assumes, and what to do on disks that
 * cannot abort a read.
 */
record Recommendation(Plan plan, CheckCommand check) {
  String conclusion() {
    Plan.Choice best = plan.best();
    if (!best.meets()) {
      return shortfall(best);
    }
    double slowdown = check.slowdown(plan);
    String cost =
        deployment().cluster() == null
            ? "on " + best.code().nodes() + " nodes"
            : "at " + Numbers.format(best.code().storageOverhead(), 3) + "x storage";
    return "Choose "
        + name(best.result())
        + ", "
        + cost
        + ". "
        + assumptions()
        + onDisks()
        + " To check it"
        + (slowdown == 1
            ? ":"
            : ", slowed "
                + Numbers.format(slowdown, 1)
                + " times so that the emulator keeps time:");
  }

  String assumptions() {
    Device device = deployment().device();
    TraceLoad trace = plan.best().result().experiment().trace();
    String arrivals =
        trace == null
            ? "Poisson arrivals"
            : trace.trace() instanceof TraceExcerpt excerpt && !excerpt.isWhole()
                ? "the trace's busiest " + excerpt.reads() + " reads"
                : "the trace's arrivals";
    String cancel =
        switch (device.cancel()) {
          case ALL -> "abort a losing copy at no cost";
          case WAITING -> "drop a losing copy only while it waits";
          case NONE -> "serve every copy";
        };
    return "This assumes "
        + arrivals
        + ", "
        + deployment().read().label()
        + " reads, every node up, and nodes that serve "
        + (device.slots() == 1 ? "one copy" : device.slots() + " copies")
        + " at a time and "
        + cancel
        + ".";
  }

  private String onDisks() {
    Plan.OnDisks disks = plan.onDisks();
    if (disks == null) {
      return "";
    }
    Result instead = disks.instead();
    return " On disks that cannot abort a read (--cancel waiting) it "
        + (disks.holds()
            ? "still meets the targets."
            : "does not meet the targets, "
                + (instead == null
                    ? "and nothing else that was tried does."
                    : "but " + name(instead) + " does."));
  }

  private String shortfall(Plan.Choice best) {
    Optional<Threshold.Check> untold =
        plan.targets().stream()
            .map(target -> target.check(best.result()))
            .filter(one -> one.value().isEmpty())
            .findFirst();
    boolean stable = best.result().load().isStable();
    if (stable && untold.isPresent()) {
      return "Nothing is known to meet the targets. For "
          + name(best.result())
          + ", "
          + untold.get().threshold().text()
          + " could not be checked: "
          + untold.get().found()
          + " in simulate.";
    }
    String kind = deployment().cluster() == null ? " hot" : "";
    return "Nothing meets the targets. Closest is "
        + name(best.result())
        + ": "
        + (stable
            ? "its worst figure is " + Numbers.format(best.shortfall(), 3) + " times the target"
            : "it too is overloaded")
        + (best.limit().hotRate() > 0
            ? ", but it meets them up to "
                + TextTable.figure(best.limit().hotRate())
                + kind
                + " requests a second. "
            : ", and no lower" + kind + " rate helps enough. ")
        + assumptions();
  }

  private Deployment deployment() {
    return plan.best().result().stage().deployment();
  }

  private static String name(Result result) {
    return result.system().code().spec() + " with " + result.scheduler();
  }
}
