package io.simplexq.loadgen.report;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.simplexq.engine.experiment.Stage;
import io.simplexq.engine.result.Cost;
import io.simplexq.engine.result.Result;
import io.simplexq.engine.result.UpkeepResult;
import io.simplexq.engine.stats.CopyCounts;
import io.simplexq.engine.stats.Latency;
import io.simplexq.engine.stats.Observation;
import io.simplexq.engine.stats.RebuildSummary;
import io.simplexq.engine.stats.StageSummary;
import io.simplexq.loadgen.report.format.Json;
import io.simplexq.model.code.Code;
import io.simplexq.model.deployment.ClusterLayout;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.deployment.RebuildForecast;
import io.simplexq.model.deployment.RequestClass;
import io.simplexq.model.system.Kind;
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
      return name.replaceAll("([A-Z])|[.-]", "_$1").toLowerCase(Locale.ROOT);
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
          new Field("objects", r -> cluster(r).map(layout -> layout.popularity().objects())),
          new Field(
              "hosts",
              r -> Optional.of(deployment(r).topology().hosts()).filter(count -> count > 0)),
          new Field(
              "placementGroups",
              r -> Optional.of(deployment(r).topology().groups()).filter(count -> count > 0)),
          new Field(
              "writeShare",
              r -> Optional.of(deployment(r).writes().share()).filter(share -> share > 0)),
          new Field(
              "writeQuorum",
              r -> Optional.of(deployment(r).writes().quorum()).filter(count -> count > 0)),
          new Field(
              "weights", r -> r.stage().setting().showsWeights() ? r.system().weights() : null),
          new Field(
              "hedgeBudget",
              r -> Optional.of(r.stage().setting().hedgeBudget()).filter(share -> share < 1)),
          new Field("stable", r -> r.load().isStable()),
          new Field(
              "mayCollapse",
              r ->
                  (r.load().mayCollapse() || r.stage().setting().hedges())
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
          new Field("hostsTolerated", Result::hostsTolerated),
          new Field("usableBytes", Result::usableBytes),
          new Field("annualLoss", r -> risk(r).map(UpkeepResult.Risk::annualLoss)),
          new Field("nines", r -> risk(r).map(UpkeepResult.Risk::nines)),
          new Field("assumedRebuildSeconds", r -> risk(r).map(UpkeepResult.Risk::rebuildSeconds)),
          new Field(
              "rebuildStreams",
              r ->
                  r.experiment().losses().isEmpty() && risk(r).isEmpty()
                      ? null
                      : r.experiment().upkeep().rebuild().streams()),
          new Field(
              "rebuild.blocks",
              r ->
                  r.rebuild()
                      .map(RebuildSummary::blocks)
                      .or(
                          () ->
                              predicted(r).map(any -> Math.round(deployment(r).blocksPerNode())))),
          new Field("rebuild.readsPerBlock", r -> r.rebuild().map(RebuildSummary::readsPerBlock)),
          new Field(
              "rebuild.bytesMoved",
              r ->
                  r.rebuild()
                      .flatMap(
                          seen ->
                              cluster(r)
                                  .map(
                                      layout ->
                                          Math.rint(
                                              seen.blocksMoved() * (double) layout.blockBytes())))),
          new Field(
              "rebuild.stripesLost",
              r ->
                  r.rebuild()
                      .map(RebuildSummary::stripesLost)
                      .or(() -> predicted(r).map(any -> 0L))),
          new Field("rebuild.doneShare", r -> r.rebuild().map(RebuildSummary::doneShare)),
          new Field(
              "rebuild.scaledBy",
              r -> r.rebuild().map(RebuildSummary::scale).filter(scale -> scale > 1)),
          new Field(
              "rebuild.measured.seconds",
              r -> r.rebuild(r.measured()).map(RebuildSummary::seconds)),
          new Field(
              "rebuild.measured.halfSeconds",
              r -> r.rebuild(r.measured()).map(RebuildSummary::halfSeconds)),
          new Field(
              "rebuild.simulated.seconds",
              r -> r.rebuild(r.simulated()).map(RebuildSummary::seconds)),
          new Field(
              "rebuild.simulated.halfSeconds",
              r -> r.rebuild(r.simulated()).map(RebuildSummary::halfSeconds)),
          new Field(
              "rebuild.predicted.mean-field.kind",
              r -> predicted(r).map(any -> Kind.APPROXIMATION.label())),
          new Field(
              "rebuild.predicted.mean-field.seconds",
              r -> predicted(r).map(RebuildForecast::seconds)),
          new Field(
              "rebuild.predicted.mean-field.halfSeconds",
              r -> predicted(r).map(RebuildForecast::halfSeconds)),
          new Field("rebuild.mean", r -> readsDuring(r).map(Latency::mean)),
          new Field("rebuild.p99", r -> readsDuring(r).map(Latency::p99)),
          new Field("rebuild.healthy.mean", r -> healthyReads(r).map(Latency::mean)),
          new Field("rebuild.healthy.p99", r -> healthyReads(r).map(Latency::p99)),
          new Field("busiestHost.name", r -> host(r).map(traffic -> "h" + (traffic.host() + 1))),
          new Field("busiestHost.bytesInPerSecond", r -> host(r).map(Cost.HostTraffic::bytesIn)),
          new Field("busiestHost.bytesOutPerSecond", r -> host(r).map(Cost.HostTraffic::bytesOut)),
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

  static Optional<UpkeepResult.Risk> risk(Result result) {
    return Optional.ofNullable(result.upkeep().risk());
  }

  static Optional<RebuildForecast> predicted(Result result) {
    return Optional.ofNullable(result.upkeep().forecast());
  }

  /** In the most real answer. */
  public static Optional<Latency> readsDuring(Result result) {
    return result
        .rebuild()
        .flatMap(any -> result.observation())
        .map(Observation::duringRebuild)
        .map(during -> during.latency(RequestClass.ALL));
  }

  public static Optional<Latency> healthyReads(Result result) {
    return Optional.ofNullable(result.upkeep().healthy())
        .map(healthy -> healthy.latency(RequestClass.ALL));
  }

  static Optional<Cost.HostTraffic> host(Result result) {
    return result.cost().flatMap(Cost::busiestHost);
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
