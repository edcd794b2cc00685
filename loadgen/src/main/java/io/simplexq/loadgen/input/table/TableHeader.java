package io.simplexq.loadgen.input.table;

import static io.simplexq.model.text.BadInputException.quote;
import static java.util.stream.Collectors.joining;

import io.simplexq.model.text.BadInputException;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The names of a table's columns. Letter case, spaces, hyphens and underscores do not count. */
public final class TableHeader {
  private static final Pattern FILLER = Pattern.compile("[\\h_@.-]");

  private final TableReader table;
  private final TableRow names;
  private final int width;

  TableHeader(TableReader table, TableRow names, int width) {
    this.table = table;
    this.names = names;
    this.width = width;
  }

  public boolean isPresent() {
    return names.width() > 0;
  }

  public int width() {
    return width;
  }

  /** The name as written; empty if the column has none. */
  public String name(int index) {
    return names.cell(index);
  }

  /** The column for a message: its name in quotes, or its number. */
  public String label(int index) {
    return "column " + (name(index).isEmpty() ? String.valueOf(index + 1) : quote(name(index)));
  }

  /** The index of the first of these names that a column has, with or without a unit, or -1. */
  public int find(String... wanted) {
    for (String name : wanted) {
      List<Integer> found = matching(name, UnaryOperator.identity());
      found = found.isEmpty() ? matching(name, TimeUnits::withoutUnit) : found;
      if (found.size() > 1) {
        throw error(
            "several columns are named "
                + quote(name)
                + "; choose one by its number, or rename the others");
      }
      if (!found.isEmpty()) {
        return found.get(0);
      }
    }
    return -1;
  }

  /** Whether exactly one column has a name, with or without a unit. */
  public boolean has(String name) {
    int count = matching(name, UnaryOperator.identity()).size();
    return (count == 0 ? matching(name, TimeUnits::withoutUnit).size() : count) == 1;
  }

  /** Whether an option gives a column by its number. */
  public static boolean isNumber(String nameOrNumber) {
    return nameOrNumber.strip().matches("\\d{1,9}");
  }

  /** The index of the column that an option gives, by its name or its number from 1. */
  public int resolve(String option, String nameOrNumber) {
    String wanted = nameOrNumber.strip();
    int index = isNumber(wanted) ? Integer.parseInt(wanted) - 1 : find(wanted);
    if (index < 0 || index >= width) {
      throw error(option + " " + quote(nameOrNumber) + " is not a column; " + choices());
    }
    return index;
  }

  /** The complaint that an option has to say which column holds something. */
  public BadInputException ask(String option, String role) {
    return error(
        "it is not clear which column holds the " + role + "; give " + option + ": " + choices());
  }

  BadInputException error(String complaint) {
    return table.error(names, complaint);
  }

  private String choices() {
    String numbers = "a number from 1 to " + width;
    return isPresent()
        ? names.cells().stream()
            .limit(Math.min(width, 20))
            .map(BadInputException::quote)
            .collect(joining(", ", "use " + numbers + " or one of ", ""))
        : "the file has no header, so use " + numbers;
  }

  private List<Integer> matching(String name, UnaryOperator<String> form) {
    String wanted = plain(name);
    return IntStream.range(0, names.width())
        .filter(i -> plain(form.apply(name(i))).equals(wanted))
        .boxed()
        .toList();
  }

  private static String plain(String name) {
    return FILLER.matcher(name).replaceAll("").toLowerCase(Locale.ROOT);
  }
}
