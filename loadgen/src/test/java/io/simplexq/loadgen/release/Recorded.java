package io.simplexq.loadgen.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.TreeSet;
import java.util.concurrent.Callable;

/**
 * What the release gave. A check passes if all of that is still there, whatever has been added.
 * With {@code -Dreleased.jar=FILE}, a check writes what it is given instead.
 */
final class Recorded {
  static final Path FIXTURES = Path.of("src/test/resources/release");
  static final String RELEASED_JAR = System.getProperty("released.jar", "");

  /** Long enough for a load to have given every field and metric that it ever will. */
  private static final long SETTLE_MILLIS = 8000;

  private Recorded() {}

  static boolean isRecording() {
    return !RELEASED_JAR.isEmpty();
  }

  static void checkNames(String record, Collection<String> names) throws IOException {
    Path file = FIXTURES.resolve("recorded/" + record + ".txt");
    if (isRecording()) {
      Files.write(file, new TreeSet<>(names));
    }
    List<String> released = Files.readAllLines(file);
    assertThat(released).as(file.toString()).isNotEmpty();
    assertThat(released.stream().filter(name -> !names.contains(name)))
        .as("in %s, but gone from this build", file)
        .isEmpty();
  }

  /** As {@link #checkNames}, for names that appear only once a load has run for a while. */
  static void awaitNames(String record, Callable<Collection<String>> names)
      throws InterruptedException {
    if (isRecording()) {
      Thread.sleep(SETTLE_MILLIS);
    }
    await().atMost(Duration.ofSeconds(30)).untilAsserted(() -> checkNames(record, names.call()));
  }

  static void checkValues(String record, JsonNode values) throws IOException {
    Path file = FIXTURES.resolve("recorded/" + record + ".json");
    if (isRecording()) {
      Files.writeString(file, values.toString().replace("},{", "},\n{") + "\n");
    }
    assertThat(Documents.changes(Documents.json(Files.readString(file)), values))
        .as("changed since %s", file)
        .isEmpty();
  }
}
