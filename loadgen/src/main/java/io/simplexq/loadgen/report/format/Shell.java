package io.simplexq.loadgen.report.format;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.stream.Stream;

/** Writes commands for users to paste. */
public final class Shell {
  private Shell() {}

  /** A {@code simplexq} command, quoted so that a shell reads each argument back as it is. */
  public static String command(List<String> arguments) {
    return Stream.concat(Stream.of("./simplexq"), arguments.stream().map(Shell::quote))
        .collect(joining(" "));
  }

  private static String quote(String argument) {
    return argument.matches("[\\w@%+=:,./-]+")
        ? argument
        : "'" + argument.replace("'", "'\\''") + "'";
  }
}
