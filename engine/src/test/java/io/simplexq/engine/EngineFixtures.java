package io.simplexq.engine;

import io.simplexq.engine.dispatch.Request;
import io.simplexq.engine.dispatch.Setting;
import io.simplexq.engine.experiment.Capacity;
import io.simplexq.engine.experiment.Experiment;
import io.simplexq.engine.experiment.Fault;
import io.simplexq.engine.experiment.Stage;
import io.simplexq.engine.scheduler.SchedulerKind;
import io.simplexq.engine.scheduler.SchedulerSpec;
import io.simplexq.engine.sim.Simulation;
import io.simplexq.model.code.Code;
import io.simplexq.model.distribution.Distributions;
import io.simplexq.model.system.StorageSystem;
import io.simplexq.model.text.Times;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Settings and experiments from a few of the command line's flags, each with one value. Service is
 * 10 ms unless they say.
 */
public final class EngineFixtures {
  private EngineFixtures() {}

  public static Setting setting(String scheduler, String flags) {
    Code code = Code.parse(value(flags, "code", "simplex:3"));
    StorageSystem system =
        StorageSystem.of(
            code,
            Distributions.parse(value(flags, "service", "exp:10ms")),
            Double.parseDouble(value(flags, "hot", "70")),
            Double.parseDouble(value(flags, "cold", "12")));
    for (String weights : values(flags, "weights")) {
      system = system.withWeights(Stream.of(weights.split(",")).map(Double::valueOf).toList());
    }
    for (String own : values(flags, "node-service")) {
      system =
          system.withService(
              code.nodeNamed(own.split("=")[0]), Distributions.parse(own.split("=")[1]));
    }
    return SchedulerSpec.parse(scheduler).on(system, any -> 200);
  }

  public static Experiment experiment(String flags) {
    Setting setting = setting(value(flags, "scheduler", "replicate-to-all"), flags);
    long nanos =
        values(flags, "duration").isEmpty() ? Times.NEVER : nanos(value(flags, "duration", ""));
    return new Experiment(
        List.of(Stage.steady("", setting, Capacity.AMPLE, nanos)),
        nanos(value(flags, "warmup", "0s")),
        Long.parseLong(value(flags, "requests", String.valueOf(Experiment.UNLIMITED))),
        1,
        values(flags, "fault").stream()
            .map(text -> Fault.parse(text, setting.deployment().placement()))
            .toList(),
        null,
        0);
  }

  public static List<Request> simulatedRequests(Experiment experiment) {
    List<Request> requests = new ArrayList<>();
    Simulation.run(experiment, requests::add, share -> true);
    return requests;
  }

  public static List<String> everyScheduler() {
    return Stream.of(SchedulerKind.values())
        .map(kind -> kind.form().replace("DELAY", "5ms"))
        .toList();
  }

  private static long nanos(String time) {
    return Times.toNanos(Times.parseSeconds(time));
  }

  private static String value(String flags, String name, String otherwise) {
    return values(flags, name).stream().findFirst().orElse(otherwise);
  }

  private static List<String> values(String flags, String name) {
    return Pattern.compile("--" + name + " +(\\S+)")
        .matcher(flags)
        .results()
        .map(found -> found.group(1))
        .toList();
  }
}
