package io.simplexq.loadgen.stats;

import io.simplexq.loadgen.engine.Outcome;
import io.simplexq.loadgen.engine.Request;
import io.simplexq.loadgen.experiment.Stage;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.Stream;

/** Gathers the requests of one stage. */
public final class StageTally {
  private final ClassTally[] classes =
      Stream.generate(ClassTally::new)
          .limit(RequestClass.values().length)
          .toArray(ClassTally[]::new);
  private final long[] startTypes;
  private long hotCount;
  private long systematicWins;

  public StageTally(Stage stage) {
    boolean typed = stage.setting().hasStartTypes() && stage.endColdRate() == 0;
    startTypes = new long[typed ? stage.system().code().availability() + 1 : 0];
  }

  public void add(Request request) {
    classes[RequestClass.of(request).ordinal()].add(request);
    if (request.isHot() && request.outcome() == Outcome.OK) {
      hotCount++;
      systematicWins += request.winner() == 0 ? 1 : 0;
      if (startTypes.length > 0) {
        startTypes[request.startType()]++;
      }
    }
  }

  /** Notes how much longer a request took live than simulated. */
  public void addPair(Request measured, Request simulated) {
    classes[RequestClass.of(measured).ordinal()].addDifference(
        measured.latencyNanos() - simulated.latencyNanos());
  }

  public StageSummary summary() {
    Map<RequestClass, ClassSummary> summaries = new EnumMap<>(RequestClass.class);
    for (RequestClass type : RequestClass.values()) {
      summaries.put(type, classes[type.ordinal()].summary());
    }
    return hotCount == 0
        ? new StageSummary(summaries, OptionalDouble.empty(), List.of())
        : new StageSummary(
            summaries,
            OptionalDouble.of((double) systematicWins / hotCount),
            Arrays.stream(startTypes).mapToObj(count -> (double) count / hotCount).toList());
  }
}
