package io.simplexq.loadgen.input.service;

import static io.simplexq.model.text.BadInputException.quote;
import static java.util.Objects.requireNonNull;

import io.simplexq.loadgen.input.filter.Operations;
import io.simplexq.loadgen.input.filter.RowCondition;
import io.simplexq.model.text.BadInputException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Chooses among the labelled histograms of one file: those that match --where, and are of reads.
 */
final class SeriesSelector {
  private static final int MAX_EXAMPLES = 8;

  private SeriesSelector() {}

  /** The histograms to add up, given each by its labels. */
  static <T> List<T> select(ServiceInput input, Map<Map<String, String>, T> series) {
    List<Map<String, String>> kept = List.copyOf(series.keySet());
    Set<String> free = new TreeSet<>();
    kept.forEach(labels -> free.addAll(labels.keySet()));
    for (RowCondition condition : input.where()) {
      Optional<String> label =
          free.stream().filter(condition.column()::equalsIgnoreCase).findFirst();
      if (label.isPresent()) {
        kept = keep(input, kept, label.get(), condition::accepts, "has " + quote(condition.text()));
        free.remove(label.get());
      } else if (condition.required()) {
        throw input.error(
            "--where "
                + quote(condition.column())
                + " is not a label of the histogram; "
                + (free.isEmpty() ? "leave it out" : "use one of " + examples(free.stream())));
      }
    }
    for (String label : free) {
      if (namesOperations(label, kept)) {
        kept = keep(input, kept, label, SeriesSelector::isRead, "is of reads");
      }
    }
    List<Map<String, String>> added = kept;
    if (added.size() > 1) {
      input.note(
          "Added up "
              + added.size()
              + " histograms that differ in "
              + examples(
                  added.stream()
                      .flatMap(labels -> labels.keySet().stream())
                      .filter(label -> values(added, label).distinct().count() > 1))
              + "; --where LABEL=VALUE keeps some of them.");
    }
    return added.stream().map(labels -> requireNonNull(series.get(labels))).toList();
  }

  private static List<Map<String, String>> keep(
      ServiceInput input,
      List<Map<String, String>> all,
      String label,
      Predicate<String> test,
      String what) {
    List<Map<String, String>> kept =
        all.stream().filter(labels -> test.test(labels.getOrDefault(label, ""))).toList();
    if (kept.isEmpty()) {
      throw input.error(
          "no histogram "
              + what
              + "; give --where one of "
              + examples(values(all, label).map(value -> label + "=" + value)));
    }
    if (kept.size() < all.size()) {
      input.note(
          "Kept the "
              + kept.size()
              + " of "
              + all.size()
              + " histograms with "
              + examples(values(kept, label).map(value -> label + "=" + value))
              + ".");
    }
    return kept;
  }

  /** Under a usual name, one known operation is enough. Otherwise it takes two, or a majority. */
  private static boolean namesOperations(String label, List<Map<String, String>> series) {
    List<String> known =
        values(series, label).filter(value -> Operations.isKnown(operation(value))).toList();
    int enough = Operations.COLUMN_NAMES.contains(label) ? 1 : 2;
    return Set.copyOf(known).size() >= enough || 2 * known.size() > series.size();
  }

  private static boolean isRead(String value) {
    return Operations.isRead(operation(value));
  }

  /** biolatency puts the flags before the operation: {@code Sync-Write}, {@code ReadAhead-Read}. */
  private static String operation(String value) {
    return value.substring(value.lastIndexOf('-') + 1);
  }

  private static Stream<String> values(List<Map<String, String>> series, String label) {
    return series.stream().map(labels -> labels.getOrDefault(label, ""));
  }

  static String examples(Stream<String> texts) {
    List<String> some =
        texts.distinct().limit(MAX_EXAMPLES + 1).map(BadInputException::quote).toList();
    return some.size() > MAX_EXAMPLES
        ? String.join(", ", some.subList(0, MAX_EXAMPLES)) + ", ..."
        : String.join(", ", some);
  }
}
