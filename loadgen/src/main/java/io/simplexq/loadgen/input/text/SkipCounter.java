package io.simplexq.loadgen.input.text;

import java.util.List;

/** Counts the skipped lines of one kind, for a note to the user. */
public final class SkipCounter {
  private final String kind;
  private long count;
  private long firstLine;

  /** {@code kind} is singular and takes an s: {@code comment line}. */
  public SkipCounter(String kind) {
    this.kind = kind;
  }

  public void add(long line) {
    firstLine = count++ == 0 ? line : firstLine;
  }

  /** One sentence, or none if nothing was skipped. */
  public List<String> notes() {
    String rest = count == 1 ? ", on line " : "s, the first on line ";
    return count == 0
        ? List.of()
        : List.of("Skipped " + count + " " + kind + rest + firstLine + ".");
  }
}
