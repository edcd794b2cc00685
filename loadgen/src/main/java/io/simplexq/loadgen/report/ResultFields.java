package io.simplexq.loadgen.report;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.simplexq.engine.experiment.Stage;
import io.simplexq.engine.result.Cost;
import io.simplexq.engine.result.Result;
import io.simplexq.engine.stats.CopyCounts;
import io.simplexq.engine.stats.StageSummary;
import io.simplexq.loadgen.report.format.Json;
import io.simplexq.model.code.Code;
import io.simplexq.model.deployment.ClusterLayout;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.system.StorageSystem;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The one list of a result's figures, apart from its latencies. JSON, CSV, {@code plan} and the
 * control API all give these, so a new figure is one line here.
 */
public final class ResultFields {
  /**
   * One figure.
   *
   * @param name in JSON, where a dot nests it
   * @param value null or empty where it does not apply
   */
  public record Field(String name, Function<Result, @Nullable Object> value) {
    /** Its name in CSV. */
    public String column() {
      return name.replaceAll("([A-Z])|\\.", "_$1").toLowerCase(Locale.ROOT);
    }

    public @Nullable Object of(Result result) {
      Object found = value.apply(result);
      return found instanceof Optional<?> optional ? optional.orElse(null) : found;
    }
  }

  public static final List<Field> ALL =
      List.of(
          new Field("scheduler", Result::scheduler),
          new Field("stage", r -> r.stage().name().isEmpty() ? null : r.stage().name()),
          new Field("code", r -> code(r).spec()),
          new Field("read", r -> deployment(r).read().label()),
          new Field("cancel", r -> deployment(r).device().cancel().label()),
          new Field("slots", r -> deployment(r).device().slots()),
          new Field("hotRate", r -> onStripe(r).map(StorageSystem::hotRate)),
          new Field("endHotRate", r -> onStripe(r).flatMap(any -> ramp(r)).map(Stage::endLeadRate)),
          new Field("coldRate", r -> onStripe(r).map(StorageSystem::coldRate)),
          new Field(
              "endColdRate", r -> onStripe(r).flatMap(any -> ramp(r)).map(Stage::endColdRate)),
          new Field(
              "hotSymbol", r -> onStripe(r).map(system -> Code.symbolName(system.hotSymbol()))),
          new Field("rate", r -> cluster(r).map(any -> r.system().hotRate())),
          new Field("endRate", r -> cluster(r).flatMap(any -> ramp(r)).map(Stage::endLeadRate)),
          new Field("cluster", r -> cluster(r).map(ClusterLayout::nodes)),
          new Field("popularity", r -> cluster(r).map(layout -> layout.popularity().spec())),
          new Field(
              "weights", r -> r.stage().setting().showsWeights() ? r.system().weights() : null),
          new Field(
              "hedgeBudget",
              r -> Optional.of(r.stage().setting().hedgeBudget()).filter(share -> share < 1)),
          new Field("stable", r -> r.load().isStable()),
          new Field(
              "mayCollapse",
              r ->
                  r.load().mayCollapse() || r.stage().setting().hedges()
                      ? r.load().mayCollapse()
                      : null),
          new Field("load", r -> r.load().share()),
          new Field("capacity", r -> r.load().capacity().leadRate()),
          new Field("capacityEstimated", r -> r.load().capacity().estimated()),
          new Field("coldOverloaded", r -> r.load().capacity().coldOverloaded()),
          new Field(
              "fallsBehind",
              r ->
                  some(
                      r.nodesBehind().stream().map(r.experiment().placement()::nodeName).toList())),
          new Field("assumesPoisson", r -> r.experiment().trace() == null ? null : true),
          new Field("storageOverhead", r -> code(r).storageOverhead()),
          new Field("failuresTolerated", r -> code(r).failuresTolerated()),
          new Field(
              "copiesPerRequest",
              r ->
                  r.summary()
                      .filter(all -> all.requests() > 0)
                      .map(StageSummary::copiesPerRequest)),
          new Field("hedgesSent", r -> hedges(r).map(CopyCounts::hedgesSent)),
          new Field("hedgesWon", r -> hedges(r).map(CopyCounts::hedgesWon)),
          new Field("busy", r -> r.cost().map(Cost::busy)),
          new Field("wasted", r -> r.cost().map(Cost::wasted)),
          new Field("nodeBusy.least", r -> r.cost().map(cost -> cost.busyAt(0))),
          new Field("nodeBusy.median", r -> r.cost().map(cost -> cost.busyAt(0.5))),
          new Field("nodeBusy.p90", r -> r.cost().map(cost -> cost.busyAt(0.9))),
          new Field("nodeBusy.most", r -> r.cost().map(cost -> cost.busyAt(1))),
          new Field(
              "nodeBusy.busiest",
              r ->
                  r.cost()
                      .map(cost -> r.experiment().placement().nodeName(cost.nodesByLoad().get(0)))),
          new Field(
              "systematicWins",
              r ->
                  r
                      .summary()
                      .map(StageSummary::systematicWins)
                      .orElse(r.forecast().systematicWins())
                      .stream()
                      .boxed()
                      .findAny()),
          new Field(
              "startTypes",
              r ->
                  some(
                      r.summary().map(StageSummary::startTypes).orElse(r.forecast().startTypes()))),
          new Field("failed", r -> r.summary().map(StageSummary::failed)),
          new Field("corrupt", r -> r.summary().map(StageSummary::corrupt)),
          new Field("unfinished", r -> r.summary().map(StageSummary::unfinished)));

  private ResultFields() {}

  /** Those that apply to a result. */
  public static ObjectNode json(Result result) {
    ObjectNode json = Json.object();
    for (Field field : ALL) {
      Object value = field.of(result);
      if (value != null) {
        JsonPointer path = JsonPointer.compile("/" + field.name().replace('.', '/'));
        json.withObject(path.head()).set(path.last().getMatchingProperty(), Json.of(value));
      }
    }
    return json;
  }

  /** The same by their names in CSV, in order. */
  public static Map<String, @Nullable Object> cells(Result result) {
    Map<String, @Nullable Object> cells = new LinkedHashMap<>();
    ALL.forEach(field -> cells.put(field.column(), field.of(result)));
    cells.values().removeIf(Objects::isNull);
    return cells;
  }

  private static Deployment deployment(Result result) {
    return result.stage().deployment();
  }

  private static Code code(Result result) {
    return result.system().code();
  }

  private static Optional<ClusterLayout> cluster(Result result) {
    return Optional.ofNullable(deployment(result).cluster());
  }

  private static Optional<StorageSystem> onStripe(Result result) {
    return Optional.of(result.system()).filter(any -> cluster(result).isEmpty());
  }

  private static Optional<Stage> ramp(Result result) {
    return Optional.of(result.stage()).filter(Stage::isRamp);
  }

  private static Optional<CopyCounts> hedges(Result result) {
    return result
        .summary()
        .filter(any -> result.stage().setting().hedges())
        .map(StageSummary::copies);
  }

  private static <T> Optional<List<T>> some(List<T> values) {
    return Optional.of(values).filter(all -> !all.isEmpty());
  }
}
