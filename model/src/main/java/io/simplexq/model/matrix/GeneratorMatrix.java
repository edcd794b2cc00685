package io.simplexq.model.matrix;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntBinaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hipparchus.util.Combinations;

/**
 * A linear code over GF(256): for each place in a stripe, the coefficient of each symbol in the
 * block that is kept there. It is the one solver, for live reads and for the store. Immutable.
 */
public final class GeneratorMatrix {
  private final int[][] rows;

  /** {@code coefficient} takes a place and a symbol. */
  public GeneratorMatrix(int places, int symbols, IntBinaryOperator coefficient) {
    rows = new int[places][symbols];
    for (int place = 0; place < places; place++) {
      int row = place;
      Arrays.setAll(rows[place], symbol -> coefficient.applyAsInt(row, symbol));
    }
  }

  public int places() {
    return rows.length;
  }

  public int symbols() {
    return rows[0].length;
  }

  /** How the symbols make a place's block. */
  public Combination encoding(int place) {
    return Combination.of(rows[place]);
  }

  /** How the fewest of the available places give a symbol, if they do. */
  public Optional<Combination> decoding(int symbol, BitSet available) {
    int[] target = new int[symbols()];
    target[symbol] = 1;
    return solve(target, available);
  }

  /** How the fewest of the available places give the block of another, if they do. */
  public Optional<Combination> rebuilding(int place, BitSet available) {
    return solve(rows[place], available);
  }

  /** The same for a block with any coefficients of the symbols. */
  public Optional<Combination> solve(int[] target, BitSet available) {
    Span span = emptySpan();
    Optional<List<Integer>> shortest =
        isBinary() && isBinary(target) ? shortestXor(target, available) : Optional.empty();
    shortest.orElseGet(() -> sparsestFirst(target, available)).forEach(span::add);
    return span.express(target);
  }

  /** Whether the available places give back every symbol. */
  public boolean spansAll(BitSet available) {
    Span span = emptySpan();
    available.stream().takeWhile(place -> !span.isFull()).forEach(span::add);
    return span.isFull();
  }

  /** The most lost places, up to a limit, that leave every symbol whichever they are. */
  public int lossesSurvived(int limit) {
    GeneratorMatrix checks = parityChecks();
    for (int[] lost : new Combinations(places(), limit)) {
      if (!Arrays.stream(lost).allMatch(checks.emptySpan()::add)) {
        return lossesSurvived(limit - 1);
      }
    }
    return limit;
  }

  /**
   * For each place, its coefficient in each of the sums of blocks that are always 0. Lost places
   * can all be rebuilt if, and only if, their rows here are independent. With few parities that is
   * far quicker to try than {@link #spansAll}.
   */
  public GeneratorMatrix parityChecks() {
    Span span = emptySpan();
    List<int[]> checks = new ArrayList<>();
    for (int place = 0; place < places(); place++) {
      if (!span.add(place)) {
        Combination earlier = span.express(rows[place]).orElseThrow();
        int[] check = new int[places()];
        check[place] = 1;
        for (int i = 0; i < earlier.sources().length; i++) {
          check[earlier.sources()[i]] = earlier.coefficients()[i];
        }
        checks.add(check);
      }
    }
    return new GeneratorMatrix(places(), checks.size(), (place, check) -> checks.get(check)[place]);
  }

  public Span emptySpan() {
    return new Span(this);
  }

  int[] row(int place) {
    return rows[place];
  }

  /**
   * Elimination uses the earliest places that will do. In this order those are a copy of the
   * target, else data and local parities, and global parities only as far as they are needed.
   */
  private List<Integer> sparsestFirst(int[] target, BitSet available) {
    return available.stream()
        .boxed()
        .sorted(
            Comparator.comparingLong(
                place ->
                    Arrays.equals(rows[place], target)
                        ? 0
                        : Arrays.stream(rows[place]).filter(value -> value != 0).count()))
        .toList();
  }

  /** A breadth-first search, as elimination may miss the shortest of a simplex code's many ways. */
  private Optional<List<Integer>> shortestXor(int[] target, BitSet available) {
    Map<Integer, List<Integer>> reached = new HashMap<>(Map.of(0, List.of()));
    Deque<Integer> frontier = new ArrayDeque<>(List.of(0));
    while (!frontier.isEmpty() && !reached.containsKey(bits(target))) {
      int from = frontier.remove();
      for (int place : available.stream().toArray()) {
        int to = from ^ bits(rows[place]);
        if (!reached.containsKey(to)) {
          List<Integer> places = new ArrayList<>(requireNonNull(reached.get(from)));
          places.add(place);
          reached.put(to, places);
          frontier.add(to);
        }
      }
    }
    return Optional.ofNullable(reached.get(bits(target)));
  }

  /** The search visits 2^symbols sums, so it is for small codes only. */
  private boolean isBinary() {
    return symbols() <= Byte.SIZE && Stream.of(rows).allMatch(GeneratorMatrix::isBinary);
  }

  private static boolean isBinary(int[] row) {
    return Arrays.stream(row).allMatch(value -> value <= 1);
  }

  private static int bits(int[] row) {
    return IntStream.range(0, row.length).map(symbol -> row[symbol] << symbol).sum();
  }
}
