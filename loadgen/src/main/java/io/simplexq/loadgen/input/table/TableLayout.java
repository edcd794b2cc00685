package io.simplexq.loadgen.input.table;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Where a table starts among a file's first rows.
 *
 * @param header the names of the columns; it has no cells if the file has none
 * @param titles the rows above the data that are not the header
 * @param firstData the index of the first row of data
 * @param width the most cells that a row should have
 */
record TableLayout(TableRow header, List<TableRow> titles, int firstData, int width) {
  private static final Pattern SPOILED_VALUE = Pattern.compile("[~<>≈]?\\p{Nd}.*|\\S+ [\\d.,]+");

  /**
   * Finds the layout.
   *
   * @param body rows that are surely data
   * @param comments the comments so far, of which one may be the header
   */
  static TableLayout of(
      List<TableRow> rows, List<TableRow> body, List<TableRow> comments, Delimiter delimiter) {
    int width = body.stream().map(row -> row.cells().size()).sorted().toList().get(body.size() / 2);
    List<Integer> valueColumns =
        IntStream.range(0, width)
            .filter(i -> DialectSniffer.mostly(body, row -> DialectSniffer.isValue(row.cell(i))))
            .boxed()
            .toList();
    int first = firstData(rows, valueColumns);
    int filled = rows.get(first).width();
    Predicate<TableRow> namesColumns =
        row ->
            delimiter.equals(Delimiter.SPACES)
                ? row.width() == filled
                : row.filledCells() >= Math.min(2, filled) && 2 * row.width() > filled;
    List<TableRow> above = new ArrayList<>(rows.subList(0, first));
    long firstLine = rows.get(first).line();
    TableRow header = new TableRow(firstLine, List.of());
    if (first >= 2 && isUnitsRow(above.get(first - 1), above.get(first - 2))) {
      TableRow units = above.get(first - 1);
      header = withUnits(above.remove(first - 2), units);
    } else if (first >= 1 && namesColumns.test(above.get(first - 1))) {
      header = above.remove(first - 1);
    } else {
      for (TableRow comment : comments) {
        if (comment.line() == firstLine - 1 && comment.width() == filled && isWords(comment)) {
          header = comment;
        }
      }
    }
    return new TableLayout(header, above, first, header.width() > 0 ? header.width() : width);
  }

  private static int firstData(List<TableRow> rows, List<Integer> valueColumns) {
    long widestAbove = 1;
    int start = 0;
    // Lines such as "Run,7" above the header hold numbers too, but have fewer cells than it.
    for (int i = 0; i < rows.size() - 1 && i < 50; i++) {
      TableRow row = rows.get(i);
      if (row.filledCells() > widestAbove
          && isWords(row)
          && row.width() >= rows.get(i + 1).width()
          && !isWords(rows.get(i + 1))) {
        start = i + 1;
        break;
      }
      widestAbove = Math.max(widestAbove, row.filledCells());
    }
    for (int i = start; i < rows.size(); i++) {
      TableRow row = rows.get(i);
      if (i > 0 && isUnitsRow(row, rows.get(i - 1))) {
        continue;
      }
      boolean asWideAsAbove = i > 0 && rows.get(i - 1).cells().size() == row.cells().size();
      for (int column : valueColumns) {
        String cell = row.cell(column);
        boolean spoiled = cell.isEmpty() || SPOILED_VALUE.matcher(cell).matches();
        if (DialectSniffer.isValue(cell) || (asWideAsAbove && spoiled)) {
          return i;
        }
      }
    }
    boolean onlyWords = valueColumns.isEmpty() && start == 0 && rows.size() > 1;
    return onlyWords ? 1 : start;
  }

  private static boolean isWords(TableRow row) {
    return row.cells().stream().noneMatch(DialectSniffer::isValue);
  }

  private static boolean isUnitsRow(TableRow row, TableRow above) {
    return above.width() >= row.width()
        && String.join("", row.cells()).chars().noneMatch(Character::isDigit)
        && row.cells().stream()
            .anyMatch(cell -> TimeUnits.isName(cell) || cell.matches("[(\\[].*[)\\]]"));
  }

  private static TableRow withUnits(TableRow names, TableRow units) {
    List<String> cells = new ArrayList<>();
    for (int i = 0; i < names.width(); i++) {
      String unit = units.cell(i).replaceAll("[()\\[\\]]", "");
      BigDecimal named = TimeUnits.inName(names.cell(i));
      boolean addsUnit =
          TimeUnits.isName(unit) && (named == null || named.compareTo(TimeUnits.named(unit)) != 0);
      cells.add(addsUnit ? names.cell(i) + " (" + unit + ")" : names.cell(i));
    }
    return new TableRow(names.line(), cells);
  }
}
