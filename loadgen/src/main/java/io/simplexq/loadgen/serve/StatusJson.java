package io.simplexq.loadgen.serve;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.simplexq.engine.experiment.Fault;
import io.simplexq.engine.scheduler.SchedulerKind;
import io.simplexq.loadgen.config.OptionKey;
import io.simplexq.loadgen.config.SystemOptions;
import io.simplexq.loadgen.report.ResultJson;
import io.simplexq.loadgen.report.format.Json;
import io.simplexq.loadgen.report.metrics.NodeStates;
import io.simplexq.loadgen.report.metrics.Snapshot;
import io.simplexq.model.code.Code;
import io.simplexq.model.deployment.CancelMode;
import io.simplexq.model.deployment.Placement;
import io.simplexq.model.deployment.RequestClass;
import io.simplexq.model.deployment.Topology;
import io.simplexq.model.distribution.Exponential;
import java.util.ArrayList;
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
    List<RequestClass> classes = new ArrayList<>(stop.stage().classes());
    if (service.hasClients()) {
      classes.add(RequestClass.CLIENT);
      json.put("predictionsCountClients", false);
    }
    json.set("classes", Json.of(classes.stream().map(RequestClass::label).toList()));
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
                  key.label(), texts.size() == 1 ? TextNode.valueOf(texts.get(0)) : Json.of(texts));
            });
    json.set(
        "symbols", Json.of(IntStream.range(0, code.symbols()).mapToObj(Code::symbolName).toList()));
    json.set(
        "schedulers",
        Json.of(
            Stream.of(SchedulerKind.values())
                .filter(
                    kind ->
                        kind.objection(stop.stage().deployment().withCancel(CancelMode.ALL))
                            .isEmpty())
                .map(SchedulerKind::form)
                .toList()));
    Optional<Snapshot> latest = service.monitor().snapshot();
    NodeStates nodes = latest.map(Snapshot::nodes).orElse(NodeStates.UNKNOWN);
    List<Double> slowdowns = nodes.slowdowns();
    Topology topology = stop.stage().deployment().topology();
    for (int node = 0; node < slowdowns.size(); node++) {
      ObjectNode entry =
          json.withArrayProperty("nodes")
              .addObject()
              .put("name", placement.nodeName(node))
              .put("up", slowdowns.get(node) != Fault.DOWN)
              .put("lost", nodes.isLost(node))
              .set("slowdown", Json.number(slowdowns.get(node)));
      if (topology.hasHosts()) {
        entry.put("host", "h" + (topology.hostOf(node) + 1));
      }
    }
    // Just after a change, the monitor may not have heard of it yet.
    Snapshot snapshot =
        latest
            .filter(now -> now.stage().equals(stop.stage()))
            .orElseGet(() -> Snapshot.atStart(stop.stage(), nodes));
    ObjectNode result = ResultJson.figures(snapshot.result(), classes);
    if (nodes.rebuild() != null) {
      result.withObjectProperty("rebuild").put("stuck", nodes.rebuild().measured().stuck());
    }
    return json.set(
        "result",
        result.put("seconds", snapshot.talliedSeconds()).put("disturbed", snapshot.disturbed()));
  }
}
