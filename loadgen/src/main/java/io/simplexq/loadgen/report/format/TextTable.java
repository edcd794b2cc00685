package io.simplexq.loadgen.report.format;

import io.simplexq.engine.result.Verdict;
import io.simplexq.model.text.Numbers;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.stream.IntStream;

/** A table of text, for a terminal or a page. A row may instead be a heading that spans it. */
public record TextTable(List<Column> columns, List<TextRow> rows) {
  public static final int WIDTH = 100;

  private static final String GAP = "  ";

  /** Figures are set to the right, and words to the left. */
  public record Column(String heading, boolean figures) {
    public static Column words(String heading) {
      return new Column(heading, false);
    }

    public static Column figures(String heading) {
      return new Column(heading, true);
    }
  }

  /** The tone is that of the last cell. */
  public record TextRow(List<String> cells, boolean heading, Verdict.Tone tone) {
    public static TextRow of(List<String> cells) {
      return new TextRow(cells, false, Verdict.Tone.PLAIN);
    }

    public static TextRow heading(String text) {
      return new TextRow(List.of(text), true, Verdict.Tone.PLAIN);
    }
  }

  /** A figure to three digits, or to the unit if it has more. */
  public static String figure(double value) {
    if (!Double.isFinite(value)) {
      return "inf";
    }
    int decimals =
        value == 0
            ? 0
            : (int) Math.max(0, 2 - Math.floor(Math.log10(Math.abs(Numbers.round(value, 3)))));
    return String.format(
        Locale.ROOT,
        Math.abs(value) >= 1e6 || decimals > 5 ? "%.1e" : "%." + decimals + "f",
        value);
  }

  /**
   * One row for each item, with a cell that each column's function gives. A column of empty cells
   * is left out.
   */
  public static <T> TextTable of(List<T> items, Map<Column, Function<T, String>> columns) {
    return new TextTable(
            List.copyOf(columns.keySet()),
            items.stream()
                .map(
                    item ->
                        TextRow.of(
                            columns.values().stream().map(cell -> cell.apply(item)).toList()))
                .toList())
        .withoutEmptyColumns();
  }

  /** Breaks text at spaces into lines that fit. Lines after the first are indented. */
  public static String wrap(String text, int indent) {
    StringBuilder wrapped = new StringBuilder();
    int lineStart = 0;
    boolean first = true;
    for (String word : text.split(" ", -1)) {
      if (wrapped.length() - lineStart + 1 + word.length() > WIDTH
          && wrapped.length() - lineStart > indent) {
        lineStart = wrapped.append('\n').length();
        wrapped.append(" ".repeat(indent));
      } else if (!first) {
        wrapped.append(' ');
      }
      first = false;
      wrapped.append(word);
    }
    return wrapped.toString();
  }

  public int width() {
    return Arrays.stream(widths()).sum() + GAP.length() * (columns.size() - 1);
  }

  /** Without as many of the spare columns, in their order, as it takes to fit a terminal. */
  public TextTable narrowed(List<String> spareHeadings) {
    TextTable table = this;
    for (String heading : spareHeadings) {
      int index = table.columns.stream().map(Column::heading).toList().indexOf(heading);
      table = index >= 0 && table.width() > WIDTH ? table.without(index) : table;
    }
    return table;
  }

  private TextTable without(int column) {
    return new TextTable(
        omit(columns, column),
        rows.stream()
            .map(
                row ->
                    row.heading() ? row : new TextRow(omit(row.cells(), column), false, row.tone()))
            .toList());
  }

  public TextTable withoutEmptyColumns() {
    TextTable grid = this;
    for (int column = columns.size() - 1; column >= 0; column--) {
      int index = column;
      if (rows.stream().allMatch(row -> row.heading() || row.cells().get(index).isEmpty())) {
        grid = grid.without(column);
      }
    }
    return grid;
  }

  public String text(boolean colour) {
    int[] widths = widths();
    StringBuilder text =
        new StringBuilder(line(columns.stream().map(Column::heading).toList(), widths))
            .append('\n');
    for (TextRow row : rows) {
      if (row.heading()) {
        text.append(paint(wrap(row.cells().get(0), 2), "1", colour));
      } else if (row.tone() == Verdict.Tone.PLAIN) {
        text.append(line(row.cells(), widths));
      } else {
        String line = line(row.cells(), widths);
        int last = line.length() - row.cells().get(widths.length - 1).length();
        text.append(line, 0, last)
            .append(
                paint(
                    line.substring(last), row.tone() == Verdict.Tone.GOOD ? "32" : "1;31", colour));
      }
      text.append('\n');
    }
    return text.toString();
  }

  private int[] widths() {
    return IntStream.range(0, columns.size())
        .map(
            column ->
                rows.stream()
                    .filter(row -> !row.heading())
                    .mapToInt(row -> row.cells().get(column).length())
                    .reduce(columns.get(column).heading().length(), Math::max))
        .toArray();
  }

  private String line(List<String> cells, int[] widths) {
    StringJoiner line = new StringJoiner(GAP);
    for (int column = 0; column < widths.length; column++) {
      String padding = " ".repeat(widths[column] - cells.get(column).length());
      line.add(
          columns.get(column).figures()
              ? padding + cells.get(column)
              : cells.get(column) + padding);
    }
    return line.toString().stripTrailing();
  }

  private static String paint(String text, String style, boolean colour) {
    return colour ? "\u001b[" + style + "m" + text + "\u001b[0m" : text;
  }

  private static <T> List<T> omit(List<T> items, int index) {
    return IntStream.range(0, items.size()).filter(i -> i != index).mapToObj(items::get).toList();
  }
}
