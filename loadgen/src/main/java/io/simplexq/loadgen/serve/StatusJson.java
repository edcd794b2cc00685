package io.simplexq.loadgen.serve;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.simplexq.engine.experiment.Fault;
import io.simplexq.engine.scheduler.SchedulerKind;
import io.simplexq.engine.stats.ClassSummary;
import io.simplexq.loadgen.config.OptionKey;
import io.simplexq.loadgen.config.SystemOptions;
import io.simplexq.loadgen.report.ResultJson;
import io.simplexq.loadgen.report.format.Json;
import io.simplexq.loadgen.report.metrics.Snapshot;
import io.simplexq.model.code.Code;
import io.simplexq.model.deployment.CancelMode;
import io.simplexq.model.deployment.Placement;
import io.simplexq.model.deployment.RequestClass;
import io.simplexq.model.distribution.Exponential;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The state of an endless load: its settings, and a result like {@code run}'s for the current
 * stage.
 */
final class StatusJson {
  private StatusJson() {}

  static ObjectNode of(EndlessLoad service) {
    Tour.Stop stop = service.stop();
    Code code = stop.stage().system().code();
    ObjectNode json =
        Json.object().put("cluster", service.describe()).put("touring", service.isTouring());
    Placement placement = stop.stage().deployment().placement();
    ArrayNode classes = json.putArray("classes");
    stop.stage().classes().forEach(type -> classes.add(type.label()));
    if (service.hasClients()) {
      classes.add(RequestClass.CLIENT.label());
      json.put("predictionsCountClients", false);
    }
    ObjectNode settings = json.putObject("settings");
    settings.put(
        OptionKey.SERVICE.label(), new Exponential(SystemOptions.DEFAULT_SERVICE_SECONDS).spec());
    if (stop.stage().deployment().cluster() == null) {
      settings.put(OptionKey.HOT_SYMBOL.label(), Code.symbolName(0));
    }
    OptionKey.CHANGEABLE.stream()
        .sorted()
        .filter(stop.options()::has)
        .forEach(
            key -> {
              List<String> texts = stop.options().each(key, text -> text);
              settings.set(
                  key.label(),
                  texts.size() == 1
                      ? TextNode.valueOf(texts.get(0))
                      : Json.MAPPER.valueToTree(texts));
            });
    json.set(
        "symbols",
        Json.MAPPER.valueToTree(
            IntStream.range(0, code.symbols()).mapToObj(Code::symbolName).toList()));
    json.set(
        "schedulers",
        Json.MAPPER.valueToTree(
            Stream.of(SchedulerKind.values())
                .filter(
                    kind ->
                        kind.objection(stop.stage().deployment().withCancel(CancelMode.ALL))
                            .isEmpty())
                .map(SchedulerKind::form)
                .toList()));
    ObjectNode result = ResultJson.stage(stop.stage());
    json.set("result", result);
    service
        .monitor()
        .snapshot()
        .ifPresent(
            snapshot -> {
              for (int node = 0; node < placement.nodes(); node++) {
                double slowdown = snapshot.slowdowns().get(node);
                json.withArrayProperty("nodes")
                    .addObject()
                    .put("name", placement.nodeName(node))
                    .put("up", slowdown != Fault.DOWN)
                    .set("slowdown", Json.number(slowdown));
              }
              // Just after a change, the monitor may not have heard of it yet.
              if (snapshot.stage().equals(stop.stage())) {
                addAnswers(result, snapshot);
              }
            });
    return json;
  }

  private static void addAnswers(ObjectNode result, Snapshot snapshot) {
    result
        .put("seconds", snapshot.talliedSeconds())
        .put("disturbed", snapshot.disturbed())
        .put("failed", snapshot.measured().failed())
        .put("corrupt", snapshot.measured().corrupt());
    if (snapshot.measured().requests() > 0) {
      ResultJson.addCopies(result, snapshot.stage(), snapshot.measured());
    }
    for (RequestClass type : RequestClass.values()) {
      ClassSummary measured = snapshot.measured().of(type);
      Optional.ofNullable(measured.latency())
          .ifPresent(
              latency -> {
                ObjectNode json =
                    result
                        .withObjectProperty(type.label())
                        .set("measured", ResultJson.latency(latency));
                ResultJson.addTooFew(json, latency);
              });
      Optional.ofNullable(measured.added())
          .ifPresent(
              added ->
                  result.withObjectProperty(type.label()).set("added", ResultJson.added(added)));
      if (measured.requests() > 0) {
        result.withObjectProperty(type.label()).put("failed", measured.failed());
      }
      Optional.ofNullable(snapshot.simulated().latency(type))
          .ifPresent(
              latency ->
                  result
                      .withObjectProperty(type.label())
                      .set("simulated", ResultJson.latency(latency)));
      if (!snapshot.forecast().of(type).isEmpty()) {
        result
            .withObjectProperty(type.label())
            .set("predicted", ResultJson.predictions(snapshot.forecast().of(type)));
      }
    }
  }
}
