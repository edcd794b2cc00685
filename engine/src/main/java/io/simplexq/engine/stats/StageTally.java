package io.simplexq.engine.stats;

import io.simplexq.engine.dispatch.Outcome;
import io.simplexq.engine.dispatch.Request;
import io.simplexq.engine.experiment.Stage;
import io.simplexq.model.deployment.RequestClass;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;

/** Gathers the requests of one stage. */
public final class StageTally {
  private final Map<RequestClass, ClassTally> classes = new EnumMap<>(RequestClass.class);
  private final long[] startTypes;
  private long hotCount;
  private long systematicWins;

  public StageTally(Stage stage) {
    boolean typed = stage.setting().hasStartTypes() && stage.endColdRate() == 0;
    startTypes = new long[typed ? stage.system().code().availability() + 1 : 0];
  }

  public void add(Request request) {
    tally(request.type()).add(request);
    if (request.type() != RequestClass.COLD && request.outcome() == Outcome.OK) {
      hotCount++;
      systematicWins += request.winner() == 0 ? 1 : 0;
      if (startTypes.length > 0) {
        startTypes[request.startType()]++;
      }
    }
  }

  /** Notes how much longer a request took live than simulated. */
  public void addPair(Request measured, Request simulated) {
    tally(measured.type()).addDifference(measured.latencyNanos() - simulated.latencyNanos());
  }

  public StageSummary summary() {
    Map<RequestClass, ClassSummary> summaries = new EnumMap<>(RequestClass.class);
    classes.forEach((type, tally) -> summaries.put(type, tally.summary()));
    return hotCount == 0
        ? new StageSummary(summaries, OptionalDouble.empty(), List.of())
        : new StageSummary(
            summaries,
            OptionalDouble.of((double) systematicWins / hotCount),
            Arrays.stream(startTypes).mapToObj(count -> (double) count / hotCount).toList());
  }

  private ClassTally tally(RequestClass type) {
    return classes.computeIfAbsent(type, first -> new ClassTally());
  }
}
