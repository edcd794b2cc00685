package io.simplexq.loadgen.input.table;

import java.util.List;

/** The cells of one line of a table, and the line's number from 1. */
public record TableRow(long line, List<String> cells) {
  /** The cell at an index from 0; empty past the end of the row. */
  public String cell(int index) {
    return index < cells.size() ? cells.get(index) : "";
  }

  /** The number of cells, leaving out empty ones at the end. */
  public int width() {
    int width = cells.size();
    while (width > 0 && cells.get(width - 1).isEmpty()) {
      width--;
    }
    return width;
  }

  long filledCells() {
    return cells.stream().filter(cell -> !cell.isEmpty()).count();
  }
}
