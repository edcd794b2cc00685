package io.simplexq.model.matrix;

import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What some places of a stripe give, kept in echelon form as they are added. Not thread-safe. */
public final class Span {
  private final GeneratorMatrix matrix;

  /**
   * By its first symbol, a row whose coefficient there is 1. After the symbols' coefficients come
   * those of the places that it was made from.
   */
  private final int[] @Nullable [] rowOfPivot;

  private int rank;

  Span(GeneratorMatrix matrix) {
    this.matrix = matrix;
    this.rowOfPivot = new int[matrix.symbols()][];
  }

  /** Adds a place, and says whether it gives anything that the earlier ones did not. */
  public boolean add(int place) {
    int[] row = Arrays.copyOf(matrix.row(place), matrix.symbols() + matrix.places());
    row[matrix.symbols() + place] = 1;
    int pivot = reduce(row);
    if (pivot < 0) {
      return false;
    }
    int lead = row[pivot];
    Arrays.setAll(row, i -> GaloisField.divide(row[i], lead));
    rowOfPivot[pivot] = row;
    rank++;
    return true;
  }

  /** Whether it gives every symbol. */
  public boolean isFull() {
    return rank == rowOfPivot.length;
  }

  /** How its places give a block with these coefficients of the symbols, if they do. */
  Optional<Combination> express(int[] target) {
    int[] row = Arrays.copyOf(target, matrix.symbols() + matrix.places());
    return reduce(row) < 0
        ? Optional.of(Combination.of(Arrays.copyOfRange(row, matrix.symbols(), row.length)))
        : Optional.empty();
  }

  /** Subtracts what is known, up to the first symbol that is not. Returns that symbol, or -1. */
  private int reduce(int[] row) {
    for (int symbol = 0; symbol < rowOfPivot.length; symbol++) {
      int factor = row[symbol];
      int[] known = rowOfPivot[symbol];
      if (factor != 0) {
        if (known == null) {
          return symbol;
        }
        for (int i = symbol; i < row.length; i++) {
          row[i] ^= GaloisField.multiply(factor, known[i]);
        }
      }
    }
    return -1;
  }
}
