package io.simplexq.loadgen.report;

import static io.simplexq.loadgen.report.format.TextTable.Column.figures;
import static io.simplexq.loadgen.report.format.TextTable.Column.words;
import static java.util.stream.Collectors.joining;

import io.simplexq.engine.experiment.Capacity;
import io.simplexq.engine.experiment.Fault;
import io.simplexq.engine.result.Findings;
import io.simplexq.engine.result.Result;
import io.simplexq.engine.result.Verdict;
import io.simplexq.engine.stats.AddedTime;
import io.simplexq.engine.stats.Latency;
import io.simplexq.engine.stats.Statistic;
import io.simplexq.loadgen.report.format.TextTable;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.deployment.RequestClass;
import io.simplexq.model.system.Kind;
import io.simplexq.model.system.Prediction;
import io.simplexq.model.text.Numbers;
import io.simplexq.model.text.Times;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;

/** The cells of the table: a heading for each scheduler, and a row for each rate and class. */
public final class ResultRows {
  static final String TOO_FEW = "?";
  private static final String NONE = "-";

  private final Findings findings;
  private final double unitSeconds;

  private ResultRows(Findings findings) {
    this.findings = findings;
    this.unitSeconds = Times.unitSeconds(findings.unit());
  }

  public static TextTable of(Findings findings) {
    ResultRows table = new ResultRows(findings);
    return (findings.first().observation().isPresent() ? table.observed() : table.predicted())
        .withoutEmptyColumns();
  }

  private TextTable observed() {
    boolean live = findings.first().measured() != null;
    List<TextTable.Column> columns = new ArrayList<>(List.of(words("")));
    Stream.of(
            "rate/s",
            "load",
            live ? "measured" : "simulated",
            "p99",
            live ? "simulated" : "",
            "added",
            "no delay",
            "long run",
            "predicted")
        .map(TextTable.Column::figures)
        .forEach(columns::add);
    columns.addAll(List.of(words("kind"), words("model"), words("verdict")));
    return new TextTable(columns, rows((result, type) -> List.of(observedRow(result, type))));
  }

  /** A cell that does not apply is empty, and a column of empty cells is left out. */
  private TextTable.TextRow observedRow(Result result, RequestClass type) {
    List<String> cells = lead(result, type);
    Optional<Latency> observed = result.observed(type);
    boolean steady = result.unsteadiness(type).isEmpty();
    cells.add(
        known(
            observed,
            Statistic.MEAN,
            latency ->
                steady
                    ? withInterval(time(latency.mean()), latency.ci95())
                    : time(latency.mean())));
    cells.add(known(observed, Statistic.P99, latency -> time(latency.p99())));
    cells.add(result.measured() == null ? "" : mean(result.latency(result.simulated(), type)));
    cells.add(
        result
            .added(type)
            .map(added -> known(observed, Statistic.MEAN, any -> added(added)))
            .orElse(""));
    cells.add(result.freeCancel() == null ? "" : mean(result.latency(result.freeCancel(), type)));
    Optional<Prediction> best = result.best(type).filter(prediction -> !result.isOverloaded(type));
    boolean ownRun = result.measured() == null && result.longRun(type).equals(observed);
    cells.add(
        ownRun || best.isEmpty() || result.longRun() == null ? "" : mean(result.longRun(type)));
    Verdict verdict = Verdict.of(result, type);
    cells.addAll(
        List.of(
            best.map(prediction -> sign(prediction.kind()) + time(prediction.mean())).orElse(NONE),
            best.map(ResultRows::kind).orElse(""),
            best.map(Prediction::model).orElse(""),
            verdict.words()));
    return new TextTable.TextRow(cells, false, verdict.tone());
  }

  private TextTable predicted() {
    List<TextTable.Column> columns =
        new ArrayList<>(
            List.of(words(""), figures("rate/s"), figures("load"), words("model"), words("kind")));
    Stream.of("mean", "p50", "p90", "p99", "p99.9")
        .map(TextTable.Column::figures)
        .forEach(columns::add);
    return new TextTable(
        columns,
        rows(
            (result, type) -> {
              List<TextTable.TextRow> rows = new ArrayList<>();
              for (Prediction prediction :
                  result.isOverloaded(type) ? List.<Prediction>of() : result.forecast().of(type)) {
                List<String> cells =
                    rows.isEmpty() ? lead(result, type) : new ArrayList<>(List.of("", "", ""));
                cells.addAll(List.of(prediction.model(), kind(prediction)));
                Statistic.REPORTED.stream()
                    .forEach(
                        statistic ->
                            cells.add(
                                statistic.of(prediction).stream()
                                    .mapToObj(this::time)
                                    .findFirst()
                                    .orElse("")));
                rows.add(TextTable.TextRow.of(cells));
              }
              if (rows.isEmpty()) {
                List<String> cells = lead(result, type);
                cells.addAll(
                    List.of(
                        result.isOverloaded(type) ? "overloaded" : "none: use simulate",
                        "",
                        "",
                        "",
                        "",
                        "",
                        ""));
                rows.add(TextTable.TextRow.of(cells));
              }
              return rows;
            }));
  }

  private List<TextTable.TextRow> rows(
      BiFunction<Result, RequestClass, List<TextTable.TextRow>> rowsOfClass) {
    List<TextTable.TextRow> rows = new ArrayList<>();
    String last = "";
    for (Result result : findings.results()) {
      if (!heading(result).equals(last)) {
        last = heading(result);
        rows.add(TextTable.TextRow.heading(last));
      }
      result.classes().forEach(type -> rows.addAll(rowsOfClass.apply(result, type)));
    }
    return rows;
  }

  private static String heading(Result result) {
    Capacity capacity = result.load().capacity();
    String stage =
        result.stage().name().isEmpty()
            ? ""
            : ", "
                + result.stage().name()
                + " ("
                + Times.format(Times.toSeconds(result.stage().durationNanos()))
                + ")";
    String limit =
        Double.isInfinite(capacity.leadRate())
            ? "unlimited"
            : (capacity.estimated() ? "about " : "")
                + Numbers.format(capacity.leadRate(), capacity.estimated() ? 3 : 4)
                + "/s";
    List<Fault> lasting = result.load().lastFaults();
    String faults =
        lasting.isEmpty()
            ? ""
            : " with " + Fault.describe(lasting, result.experiment().placement());
    List<Double> weights = result.system().weights();
    boolean weighted = result.stage().setting().showsWeights() && new HashSet<>(weights).size() > 1;
    String shown =
        weighted
            ? "; weights "
                + weights.stream()
                    .limit(8)
                    .map(weight -> Numbers.format(Math.round(weight * 1000) / 1000.0, 3))
                    .collect(joining(","))
                + (weights.size() > 8 ? ",..." : "")
            : "";
    return result.policy() + stage + ": capacity " + limit + faults + shown;
  }

  private static List<String> lead(Result result, RequestClass type) {
    String from = rate(result.stage().deployment(), type);
    String to = rate(result.stage().deploymentAtEnd(), type);
    String load =
        type != result.leadClass()
            ? ""
            : result.load().share() < 10 ? Math.round(100 * result.load().share()) + "%" : ">10x";
    return new ArrayList<>(
        List.of("  " + type.label(), from.equals(to) ? from : from + ".." + to, load));
  }

  /** A stripe's cold rate is shown for each symbol, as it is given. */
  private static String rate(Deployment deployment, RequestClass type) {
    return Numbers.format(
        deployment.cluster() == null && type == RequestClass.COLD
            ? deployment.stripe().coldRate()
            : deployment.rate(type),
        4);
  }

  private static String kind(Prediction prediction) {
    return prediction.kind().label().replace('-', ' ');
  }

  private static String sign(Kind kind) {
    return switch (kind) {
      case EXACT -> "= ";
      case UPPER_BOUND -> "≤ ";
      case LOWER_BOUND -> "≥ ";
      case APPROXIMATION -> "≈ ";
    };
  }

  private static String known(
      Optional<Latency> latency, Statistic statistic, Function<Latency, String> cell) {
    return latency
        .map(some -> statistic.isKnownFrom(some) ? cell.apply(some) : TOO_FEW)
        .orElse(NONE);
  }

  private String mean(Optional<Latency> latency) {
    return known(latency, Statistic.MEAN, some -> time(some.mean()));
  }

  /** To two digits, which is all that it has. */
  private String added(AddedTime added) {
    return withInterval(Numbers.format(added.mean() / unitSeconds, 2), added.ci95());
  }

  private String time(double seconds) {
    return TextTable.figure(seconds / unitSeconds);
  }

  /** The interval has as many decimals as the mean. */
  private String withInterval(String mean, double ci95) {
    int point = mean.indexOf('.');
    double value = ci95 / unitSeconds;
    if (Double.isInfinite(value) || mean.contains("e")) {
      return mean + " ± " + TextTable.figure(value);
    }
    return mean
        + " ± "
        + BigDecimal.valueOf(value)
            .setScale(point < 0 ? 0 : mean.length() - point - 1, RoundingMode.UP)
            .toPlainString();
  }
}
