package io.simplexq.loadgen.study.plan;

import static io.simplexq.loadgen.report.format.TextTable.Column.figures;
import static io.simplexq.loadgen.report.format.TextTable.Column.words;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.simplexq.engine.result.Result;
import io.simplexq.engine.result.Threshold;
import io.simplexq.engine.result.UpkeepResult;
import io.simplexq.engine.result.Verdict;
import io.simplexq.engine.stats.Observation;
import io.simplexq.engine.stats.Statistic;
import io.simplexq.loadgen.report.format.TextTable;
import io.simplexq.model.deployment.RequestClass;
import io.simplexq.model.text.Numbers;
import io.simplexq.model.text.Sizes;
import io.simplexq.model.text.Times;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.stream.Stream;

/** A plan's choices, one a row, with the columns that were asked about. */
final class PlanTable {
  /** A latency with a column of its own. */
  record LatencyColumn(RequestClass type, Statistic statistic) {
    String label() {
      return type.label() + "." + statistic.label();
    }
  }

  private static final String HIGHEST = "highest/s";

  private final Plan plan;

  /** Of the latencies. */
  final String unit;

  PlanTable(Plan plan) {
    this.plan = plan;
    this.unit =
        Times.unitFor(
            plan.question().targets.stream()
                .filter(target -> target.statistic().isPresent())
                .mapToDouble(Threshold::limit)
                .findFirst()
                .orElse(10 * plan.best().result().stage().slowestServiceSeconds()));
  }

  /** The latencies that have a target, apart from a rebuild's. */
  List<LatencyColumn> targeted() {
    return plan.question().targets.stream()
        .filter(target -> target.statistic().isPresent() && !target.ofRebuild())
        .map(one -> new LatencyColumn(requireNonNull(one.type()), one.statistic().orElseThrow()))
        .toList();
  }

  /** Those, and some statistics of every class. */
  List<LatencyColumn> latencies(Statistic... ofEveryClass) {
    Stream<LatencyColumn> usual =
        plan.best().result().classes().stream()
            .flatMap(
                type ->
                    Stream.of(ofEveryClass).map(statistic -> new LatencyColumn(type, statistic)));
    return Stream.concat(usual, targeted().stream())
        .distinct()
        .sorted(Comparator.comparing(LatencyColumn::type).thenComparing(LatencyColumn::statistic))
        .toList();
  }

  /** With every column. */
  private TextTable whole() {
    Map<TextTable.Column, Function<Plan.Choice, String>> columns = new LinkedHashMap<>();
    columns.put(words("code"), c -> c.code().spec());
    columns.put(words("scheduler"), c -> c.result().scheduler());
    columns.put(figures("nodes"), c -> plan.onCluster() ? "" : String.valueOf(c.code().nodes()));
    columns.put(figures("storage"), c -> Numbers.format(c.code().storageOverhead(), 3) + "x");
    columns.put(
        figures("usable"), c -> c.result().usableBytes().map(Sizes::formatDecimal).orElse(""));
    columns.put(figures("survives"), c -> String.valueOf(c.code().failuresTolerated()));
    columns.put(figures("hosts"), c -> c.result().hostsTolerated().map(String::valueOf).orElse(""));
    for (LatencyColumn figure : latencies(Statistic.MEAN, Statistic.P99)) {
      columns.put(figures(figure.label()), c -> time(c.latency(figure.type(), figure.statistic())));
    }
    Stream<Statistic> ofRebuild =
        plan.question().targets.stream()
            .filter(Threshold::ofRebuild)
            .flatMap(target -> target.statistic().stream());
    for (Statistic statistic : Stream.concat(ofRebuild, Stream.of(Statistic.P99)).toList()) {
      columns.put(
          figures("rebuild." + statistic.label()),
          c -> c.rebuild() == null ? "" : time(c.duringRebuild(statistic)));
    }
    columns.put(figures("rebuild"), PlanTable::rebuildTime);
    columns.put(
        figures("nines"), c -> nines(c).stream().mapToObj(TextTable::figure).findAny().orElse(""));
    columns.put(words("from"), c -> c.main().exact() ? "exact" : "simulated");
    columns.put(figures(HIGHEST), c -> highest(c.limit()));
    columns.put(words("misses"), PlanTable::misses);
    TextTable table = TextTable.of(plan.choices(), columns);
    List<TextTable.TextRow> rows = new ArrayList<>();
    for (Plan.Choice choice : plan.choices()) {
      Verdict.Tone tone = choice.isSafe() ? Verdict.Tone.GOOD : Verdict.Tone.BAD;
      rows.add(new TextTable.TextRow(table.rows().get(rows.size()).cells(), false, tone));
    }
    return new TextTable(table.columns(), rows);
  }

  /** In 100 columns. What matters least goes first, and the schedulers may become headings. */
  TextTable narrow() {
    List<String> spare = new ArrayList<>(List.of("from"));
    Stream.of(Statistic.MEAN, Statistic.P99)
        .filter(statistic -> statistic == Statistic.MEAN || !plan.onCluster())
        .flatMap(statistic -> latencies(statistic).stream())
        .filter(figure -> !targeted().contains(figure))
        .forEach(figure -> spare.add(figure.label()));
    if (plan.best().result().hostsTolerated().isPresent()) {
      spare.add("survives");
    }
    TextTable table = whole().narrowed(spare);
    if (table.width() <= TextTable.WIDTH) {
      return table;
    }
    List<TextTable.TextRow> rows = new ArrayList<>();
    for (String scheduler :
        table.rows().stream().map(row -> row.cells().get(1)).distinct().toList()) {
      rows.add(TextTable.TextRow.heading("with " + scheduler + ":"));
      table.rows().stream().filter(row -> row.cells().get(1).equals(scheduler)).forEach(rows::add);
    }
    return new TextTable(table.columns(), rows)
        .narrowed(
            List.of("scheduler", HIGHEST, "hot.p99", "cold.p99", "survives", "usable").stream()
                .filter(one -> targeted().stream().noneMatch(figure -> figure.label().equals(one)))
                .toList());
  }

  /** What those of a table's columns mean that do not say it themselves. */
  String legend(TextTable table) {
    Map<String, String> meanings =
        Map.of(
            "survives",
            " Survives counts lost nodes.",
            "hosts",
            " Hosts counts the lost ones that are survived.",
            "rebuild",
            " A rebuild's time has its --rebuild-streams in brackets.",
            HIGHEST,
            " Highest/s is the highest %srate at which the latency targets hold with no node lost; ~ marks a simulated one."
                .formatted(plan.onCluster() ? "" : "hot "));
    boolean collapses = plan.choices().stream().anyMatch(one -> one.meets() && one.mayCollapse());
    return "Latencies in %s.".formatted(unit)
        + table.columns().stream()
            .map(one -> meanings.getOrDefault(one.heading(), ""))
            .collect(joining())
        + (collapses ? " * may collapse: its hedges would keep a long backlog from clearing." : "");
  }

  static OptionalDouble nines(Plan.Choice choice) {
    UpkeepResult.Risk risk = choice.upkeep().upkeep().risk();
    return risk == null ? OptionalDouble.empty() : OptionalDouble.of(risk.nines());
  }

  private String time(OptionalDouble seconds) {
    return seconds.isEmpty()
        ? "-"
        : TextTable.figure(seconds.getAsDouble() / Times.unitSeconds(unit));
  }

  private static String rebuildTime(Plan.Choice choice) {
    Result result = choice.upkeep();
    return result
        .observation()
        .map(Observation::rebuild)
        .map(seen -> seen.isDone() ? Times.formatLong(seen.seconds()) : "-")
        .map(time -> "%s (%d)".formatted(time, RebuildTrials.streamsOf(result.experiment())))
        .orElse("");
  }

  private static String highest(Plan.Limit limit) {
    if (Double.isNaN(limit.hotRate())) {
      return "";
    }
    return limit.hotRate() == 0
        ? "none"
        : (limit.exact() ? "" : "~") + TextTable.figure(limit.hotRate());
  }

  /** The worst miss, and how many more there are. */
  private static String misses(Plan.Choice choice) {
    if (choice.meets()) {
      return choice.mayCollapse() ? "nothing*" : "nothing";
    }
    if (choice.isOverloaded() || choice.isUnknown()) {
      return choice.isOverloaded() ? "overloaded" : "unknown";
    }
    List<Threshold.Check> unmet = choice.unmet();
    String worst = unmet.get(0).threshold().subject();
    return worst.replace(".seconds", "") + (unmet.size() > 1 ? " +" + (unmet.size() - 1) : "");
  }
}
