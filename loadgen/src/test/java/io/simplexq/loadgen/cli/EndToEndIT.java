package io.simplexq.loadgen.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.simplexq.loadgen.report.format.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.StringJoiner;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The packaged jar, as real processes, started as the manual says to without the launcher. */
@Timeout(120)
class EndToEndIT {
  private static final Path JVM_OPTIONS =
      Path.of("../emulator/src/main/resources/jvm").toAbsolutePath();

  @TempDir Path folder;
  private final List<Process> started = new ArrayList<>();

  @AfterEach
  void stop() {
    started.forEach(Process::destroyForcibly);
  }

  /** Its output goes to the files {@code NAME.out} and {@code NAME.err}. */
  private Process start(String name, String line) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "@"
                    + JVM_OPTIONS.resolve(
                        line.startsWith("node") ? "node.options" : "generator.options"),
                "-jar",
                Path.of("target/simplexq.jar").toAbsolutePath().toString()));
    command.addAll(List.of(line.split(" ")));
    started.add(
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectOutput(folder.resolve(name + ".out").toFile())
            .redirectError(folder.resolve(name + ".err").toFile())
            .start());
    return started.get(started.size() - 1);
  }

  private String read(String file) throws IOException {
    return Files.exists(folder.resolve(file)) ? Files.readString(folder.resolve(file)) : "";
  }

  private static ConditionFactory patiently() {
    return await().atMost(Duration.ofSeconds(60));
  }

  @Tag("long")
  @Test
  void sevenProcessesServeEverySchedulerWhileThreeAreKilledAndRestarted() throws Exception {
    Process run =
        start(
            "run",
            "run --hot 50 --duration 2s --warmup 0s --format json --fault a=down@0.2s..0.6s --fault"
                + " b=down@0.3s..0.7s --fault a+c=down@0.4s..0.8s");
    assertThat(run.waitFor()).as(read("run.err")).isZero();
    assertThat(Json.MAPPER.readTree(read("run.out")).path("results"))
        .hasSize(3)
        .allSatisfy(
            result -> {
              assertThat(result.at("/hot/measured/count").asInt())
                  .isGreaterThan(50)
                  .isEqualTo(result.at("/hot/simulated/count").asInt());
              assertThat(result.path("failed").asInt() + result.path("corrupt").asInt()).isZero();
            });
    assertThat(read("run.err")).contains("node a+c is down, as asked");
  }

  @Tag("long")
  @ParameterizedTest
  @ValueSource(strings = {"TERM", "KILL"})
  void noNodeOutlivesItsParentAndAnInterruptPrintsWhatWasMeasured(String signal) throws Exception {
    Process run =
        start(
            "run",
            "run --code simplex:2 --duration 1h --warmup 0s --service exp:5ms --hot 100 --log"
                + " log.csv");
    patiently().until(() -> read("log.csv").contains("measured"));
    List<ProcessHandle> nodes = run.children().toList();
    assertThat(nodes).hasSize(3);
    // A process that was started in the background ignores INT, and Java winds down alike on TERM.
    new ProcessBuilder("sh", "-c", "kill -" + signal + " " + run.pid()).start().waitFor();
    run.waitFor();
    patiently()
        .until(
            () ->
                nodes.stream()
                    .noneMatch(node -> node.isAlive() && node.info().command().isPresent()));
    assertThat(read("run.out").contains("decoded and checked")).isEqualTo(signal.equals("TERM"));
  }

  @Tag("long")
  @Test
  void anAcknowledgedPutSurvivesTheKillingOfEveryNode() throws Exception {
    byte[] data = new byte[1_000_000];
    new Random(1).nextBytes(data);
    Files.write(folder.resolve("in"), data);
    assertThat(start("put", "store put data in --nodes " + startNodes()).waitFor())
        .as(read("put.err"))
        .isZero();
    assertThat(start("second", "node --port 0 --data-dir disk0").waitFor()).isEqualTo(1);
    assertThat(read("second.err")).contains("in use by another node");
    started.forEach(process -> process.destroyForcibly().onExit().join());
    assertThat(start("get", "store get data out --nodes " + startNodes()).waitFor())
        .as(read("get.err"))
        .isZero();
    assertThat(folder.resolve("out")).hasBinaryContent(data);
  }

  private String startNodes() throws IOException {
    for (int node = 0; node < 3; node++) {
      start("node" + node, "node --port 0 --data-dir disk" + node);
    }
    StringJoiner addresses = new StringJoiner(",");
    for (String log : List.of("node0.err", "node1.err", "node2.err")) {
      patiently().until(() -> read(log).contains(" over "));
      addresses.add(read(log).replaceAll("(?s).*listening on (\\S+) .*", "$1"));
    }
    return addresses.toString();
  }
}
