package io.simplexq.loadgen.study.plan;

import static io.simplexq.loadgen.report.format.TextTable.Column.words;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.simplexq.engine.result.Threshold;
import io.simplexq.engine.result.Verdict;
import io.simplexq.engine.stats.Statistic;
import io.simplexq.loadgen.report.format.Csv;
import io.simplexq.loadgen.report.format.Json;
import io.simplexq.loadgen.report.format.TextTable;
import io.simplexq.model.code.Code;
import io.simplexq.model.deployment.RequestClass;
import io.simplexq.model.system.StorageSystem;
import io.simplexq.model.text.Numbers;
import io.simplexq.model.text.Times;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Writes a plan. */
public record PlanOutput(Plan plan, CheckCommand check) {

  private record LatencyColumn(RequestClass type, Statistic statistic) {}

  public String table(boolean colour) {
    StorageSystem system = plan.best().result().system();
    String unit = Times.unitFor(plan.targets().get(0).limit());
    List<TextTable.Column> columns = new ArrayList<>(List.of(words("")));
    figures()
        .forEach(
            figure ->
                columns.add(
                    TextTable.Column.figures(
                        figure.type().label() + " " + figure.statistic().label())));
    columns.addAll(
        List.of(
            words("from"),
            TextTable.Column.figures(onCluster() ? "highest rate/s" : "highest hot/s"),
            words("targets")));
    List<TextTable.TextRow> rows = new ArrayList<>();
    Code last = null;
    for (Plan.Choice choice : plan.choices()) {
      if (!choice.code().equals(last)) {
        last = choice.code();
        rows.add(
            TextTable.TextRow.heading(
                last.spec()
                    + ": "
                    + last.symbols()
                    + " symbols on "
                    + last.nodes()
                    + " nodes, "
                    + Numbers.format(last.storageOverhead(), 3)
                    + "x storage, survives "
                    + last.failuresTolerated()
                    + " lost"));
      }
      rows.add(row(choice, Times.unitSeconds(unit)));
    }
    String intro =
        "Service "
            + system.services().get(0).spec()
            + (onCluster()
                ? ", " + plan.best().result().stage().deployment().nodes() + " nodes, "
                : ", hot ")
            + Numbers.format(system.hotRate(), 6)
            + (system.coldRate() == 0
                ? ""
                : "/s, each cold symbol " + Numbers.format(system.coldRate(), 6))
            + "/s. Targets: "
            + plan.targets().stream().map(Threshold::text).collect(joining(", "))
            + ". Latencies in "
            + unit
            + "; a rate marked ~ is simulated.";
    return TextTable.wrap(intro, 2)
        + "\n\n"
        + new TextTable(columns, rows).text(colour)
        + "\n"
        + TextTable.wrap(conclusion(), 2)
        + "\n"
        + (plan.best().meets() ? "  " + check.text(plan) + "\n" : "");
  }

  public String json() {
    ObjectNode root = Json.object().put("met", plan.best().meets()).put("conclusion", conclusion());
    if (plan.best().meets()) {
      root.put("command", check.text(plan));
    }
    root.put("assumptions", new Recommendation(plan, check).assumptions());
    Plan.OnDisks disks = plan.onDisks();
    if (disks != null) {
      ObjectNode waiting = root.putObject("cancelWaiting").put("winnerMeets", disks.holds());
      Optional.ofNullable(disks.instead())
          .ifPresent(
              other ->
                  waiting
                      .put("code", other.system().code().spec())
                      .put("scheduler", other.scheduler()));
    }
    for (Plan.Choice choice : plan.choices()) {
      Code code = choice.code();
      ObjectNode json =
          root.withArrayProperty("results")
              .addObject()
              .put("code", code.spec())
              .put("scheduler", choice.result().scheduler());
      json.put("nodes", code.nodes())
          .put("storageOverhead", code.storageOverhead())
          .put("failuresTolerated", code.failuresTolerated());
      json.put("meets", choice.meets())
          .put("stable", choice.result().load().isStable())
          .put("basis", basis(choice.exact()));
      for (RequestClass type : RequestClass.values()) {
        for (Statistic statistic : Statistic.values()) {
          choice
              .latency(type, statistic)
              .ifPresent(
                  seconds ->
                      json.withObjectProperty(type.label())
                          .set(statistic.label(), Json.number(seconds)));
        }
      }
      String highest = onCluster() ? "highestRate" : "highestHotRate";
      json.set(highest, Json.number(choice.limit().hotRate()));
      json.put(highest + "Basis", basis(choice.limit().exact()));
    }
    return root.toPrettyString() + "\n";
  }

  public String csv() {
    List<Object> header =
        new ArrayList<>(
            List.of(
                "code",
                "scheduler",
                "nodes",
                "storage_overhead",
                "failures_tolerated",
                "meets",
                "basis",
                "highest_hot_rate",
                "highest_hot_rate_basis"));
    figures()
        .forEach(
            figure -> header.add(figure.type().label() + "_" + figure.statistic().label() + "_s"));
    StringBuilder text = new StringBuilder(Csv.row(header));
    for (Plan.Choice choice : plan.choices()) {
      Code code = choice.code();
      List<Object> cells =
          new ArrayList<>(
              List.of(
                  code.spec(),
                  choice.result().scheduler(),
                  code.nodes(),
                  code.storageOverhead(),
                  code.failuresTolerated(),
                  choice.meets(),
                  basis(choice.exact()),
                  choice.limit().hotRate(),
                  basis(choice.limit().exact())));
      figures().stream()
          .map(figure -> choice.latency(figure.type(), figure.statistic()))
          .forEach(value -> cells.add(value.isPresent() ? value.getAsDouble() : ""));
      text.append(Csv.row(cells));
    }
    return text.toString();
  }

  /** The means, and whatever has a target. */
  private List<LatencyColumn> figures() {
    Stream<LatencyColumn> means =
        plan.best().result().classes().stream()
            .map(type -> new LatencyColumn(type, Statistic.MEAN));
    Stream<LatencyColumn> targeted =
        plan.targets().stream()
            .map(
                target ->
                    new LatencyColumn(
                        requireNonNull(target.type()), target.statistic().orElseThrow()));
    return Stream.concat(means, targeted)
        .distinct()
        .sorted(Comparator.comparing(LatencyColumn::type).thenComparing(LatencyColumn::statistic))
        .toList();
  }

  private TextTable.TextRow row(Plan.Choice choice, double unitSeconds) {
    List<String> cells = new ArrayList<>(List.of("  " + choice.result().scheduler()));
    figures()
        .forEach(
            figure ->
                cells.add(
                    choice.latency(figure.type(), figure.statistic()).stream()
                        .mapToObj(seconds -> TextTable.figure(seconds / unitSeconds))
                        .findFirst()
                        .orElse("-")));
    Plan.Limit limit = choice.limit();
    cells.add(basis(choice.exact()));
    cells.add(
        limit.hotRate() == 0
            ? "none"
            : (limit.exact() ? "" : "~") + TextTable.figure(limit.hotRate()));
    cells.add(choice.meets() ? "met" : choice.result().load().isStable() ? "missed" : "overloaded");
    return new TextTable.TextRow(
        cells, false, choice.meets() ? Verdict.Tone.GOOD : Verdict.Tone.BAD);
  }

  private String conclusion() {
    return new Recommendation(plan, check).conclusion();
  }

  private boolean onCluster() {
    return plan.best().result().stage().deployment().cluster() != null;
  }

  private static String basis(boolean exact) {
    return exact ? "exact" : "simulated";
  }
}
