package io.simplexq.loadgen.input.filter;

import static java.util.stream.Collectors.joining;

import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.UnaryOperator;

/** Counts the rows that were skipped because they are not reads, by their operation. */
public final class OperationCounts {
  private static final int MAX_KINDS = 12;

  private final Map<String, long[]> counts = new TreeMap<>();
  private long rows;

  public void add(String operation) {
    rows++;
    if (counts.size() < MAX_KINDS || counts.containsKey(operation)) {
      counts.computeIfAbsent(operation, unused -> new long[1])[0]++;
    }
  }

  /**
   * A sentence on the rows, if there are any.
   *
   * @param purpose what follows "not reads", such as {@code " to replay"}
   * @param label how an operation is shown
   */
  public Optional<String> note(String purpose, UnaryOperator<String> label) {
    String kinds =
        counts.entrySet().stream()
            .map(kind -> kind.getValue()[0] + " " + label.apply(kind.getKey()))
            .collect(joining(", ", "", counts.size() == MAX_KINDS ? ", ..." : ""));
    String what = rows == 1 ? " row that is not a read" : " rows that are not reads";
    return rows == 0
        ? Optional.empty()
        : Optional.of("Skipped " + rows + what + purpose + ": " + kinds + ".");
  }
}
