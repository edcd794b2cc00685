package io.simplexq.loadgen.input.filter;

import static io.simplexq.model.text.BadInputException.quote;
import static java.util.stream.Collectors.joining;

import io.simplexq.loadgen.input.table.TableHeader;
import io.simplexq.loadgen.input.table.TableReader;
import io.simplexq.loadgen.input.table.TableRow;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Streams the rows of a table that meet every condition of {@code --where}. */
public final class RowFilter {
  private static final int MAX_EXAMPLES = 8;

  private record ColumnTest(int index, RowCondition condition, Set<String> examples) {}

  private final TableReader table;
  private final List<ColumnTest> tests = new ArrayList<>();

  /**
   * The column that names each row's metric, as in k6's CSV, unless a condition is on it; or -1.
   */
  private final int metric;

  private @Nullable String firstMetric;
  private long rows;
  private long kept;
  private boolean finished;

  public RowFilter(TableReader table, List<RowCondition> conditions) {
    this.table = table;
    TableHeader header = table.header();
    for (RowCondition condition : conditions) {
      if (condition.required() || header.has(condition.column())) {
        add(condition);
      }
    }
    for (RowCondition usual : RowCondition.parse(table.defaultWhere())) {
      if (!constrains(header.find(usual.column()))) {
        add(usual);
      }
    }
    int named = header.find("metric_name", "metric");
    this.metric = named < 0 || constrains(named) || table.holdsValues(named) ? -1 : named;
    // Seen now, so that this advice comes before any on the columns or the unit.
    table.sample().stream().filter(this::accepts).forEach(this::requireOneMetric);
  }

  /** The next matching row, or null after the last. */
  public @Nullable TableRow next() {
    for (TableRow row = table.next(); row != null; row = table.next()) {
      rows++;
      if (accepts(row)) {
        kept++;
        requireOneMetric(row);
        return row;
      }
      if (table.header().isPresent()) {
        table.requireFit(row);
      }
    }
    if (!finished && !tests.isEmpty()) {
      finished = true;
      report();
    }
    return null;
  }

  /** Whether a condition is on the column at an index. */
  public boolean constrains(int index) {
    return tests.stream().anyMatch(test -> test.index() == index);
  }

  private void add(RowCondition condition) {
    int index = table.header().resolve("--where", condition.column());
    tests.add(new ColumnTest(index, condition, new LinkedHashSet<>()));
  }

  private boolean accepts(TableRow row) {
    for (ColumnTest test : tests) {
      String cell = row.cell(test.index());
      if (!test.condition().accepts(cell)) {
        if (test.examples().size() < MAX_EXAMPLES) {
          test.examples().add(cell);
        }
        return false;
      }
    }
    return true;
  }

  private void requireOneMetric(TableRow row) {
    if (metric < 0) {
      return;
    }
    String name = row.cell(metric);
    if (firstMetric == null) {
      firstMetric = name;
    } else if (!name.equals(firstMetric)) {
      boolean isK6 = table.header().has("metric_value");
      throw table.error(
          row,
          "the table mixes metrics, such as "
              + quote(firstMetric)
              + " and "
              + quote(name)
              + "; keep one with --where "
              + table.header().name(metric)
              + "="
              + (isK6 ? "http_req_duration, which is in ms" : "NAME"));
    }
  }

  private void report() {
    String where =
        tests.stream().map(test -> quote(test.condition().text())).collect(joining(" and "));
    if (kept == 0) {
      throw table.error(
          "no row has "
              + where
              + "; give --where a value that the file has, such as "
              + tests.stream()
                  .flatMap(
                      test ->
                          test.examples().stream()
                              .map(cell -> quote(test.condition().column() + "=" + cell)))
                  .collect(joining(", ")));
    }
    table.note("Kept the " + kept + " of " + rows + " rows that have " + where + ".");
  }
}
