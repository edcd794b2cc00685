package io.simplexq.emulator.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Builds the command that starts a child JVM of this program. */
public final class Jvm {
  private Jvm() {}

  /**
   * The command for a JVM like this one: the same Java, class path and Netty settings.
   *
   * @param role {@code node} or {@code generator}, whose options the launcher and the image use too
   */
  public static List<String> command(String role, String mainClass, String... options)
      throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    try (InputStream file = Jvm.class.getResourceAsStream("/jvm/" + role + ".options")) {
      String text = new String(requireNonNull(file).readAllBytes(), UTF_8);
      text.lines().filter(line -> line.startsWith("-")).forEach(command::add);
    }
    command.addAll(List.of(options));
    String archive = System.getProperty("simplexq.archive"); // The launcher's archive of classes.
    if (archive != null) {
      command.addAll(List.of("-XX:SharedArchiveFile=" + archive, "-Xlog:cds*=off"));
    }
    if (Runtime.version().feature() >= 22) {
      command.add("--enable-native-access=ALL-UNNAMED");
    }
    System.getProperties().stringPropertyNames().stream()
        .filter(name -> name.startsWith("io.netty."))
        .forEach(name -> command.add("-D" + name + "=" + System.getProperty(name)));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), mainClass));
    return command;
  }
}
