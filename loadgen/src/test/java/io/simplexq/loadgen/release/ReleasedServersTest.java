package io.simplexq.loadgen.release;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The release's data directories, routes and metrics, through real processes. */
@Timeout(120)
class ReleasedServersTest {
  private static final Pattern LABEL = Pattern.compile("(\\w+)=\"([^\"]*)\"");

  /** Labels whose values are the product's own words, on which a user's queries select. */
  private static final Set<String> WORDED_LABELS =
      Set.of("class", "source", "statistic", "outcome", "winner", "kind", "stage");

  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  @TempDir Path folder;
  private Simplexq simplexq;

  @BeforeEach
  void setUp() {
    simplexq = new Simplexq(folder);
  }

  @AfterEach
  void stop() {
    simplexq.close();
  }

  @ParameterizedTest
  @CsvSource({"simplex, 3", "replication, 4"})
  void dataDirectoriesOpenWhole(String cluster, int nodeCount) throws Exception {
    List<Simplexq.Child> nodes = new ArrayList<>();
    for (int node = 0; node < nodeCount; node++) {
      Path directory = copy(Recorded.FIXTURES.resolve("store/" + cluster + "/" + node));
      nodes.add(simplexq.start("node --port 0 --metrics-port 0 --data-dir", directory));
    }
    List<String> addresses = new ArrayList<>();
    for (Simplexq.Child node : nodes) {
      addresses.add(node.awaitNote("(127\\.0\\.0\\.1:\\d+) "));
    }
    Path original = Recorded.FIXTURES.resolve("store/numbers.txt");
    // With each node left out in turn, every block of every node is needed at least once.
    for (String absent : addresses) {
      List<String> others = addresses.stream().filter(node -> !node.equals(absent)).toList();
      assertThat(get("numbers/é", others)).hasSameBinaryContentAs(original);
    }
    assertThat(get("empty", addresses)).isEmptyFile();
    String all = " --nodes " + String.join(",", addresses);
    simplexq.output("store status" + all);
    simplexq.output("store repair" + all);
    simplexq.output("store put empty" + all, original);
    assertThat(get("empty", addresses)).hasSameBinaryContentAs(original);

    String site = nodes.get(0).awaitNote("(http://[\\d.:]+)/");
    call("GET", site + "/health", "", 200);
    Recorded.checkNames("node-metrics", metrics(site));
  }

  @Test
  void serveHasItsRoutesFieldsAndMetrics() throws Exception {
    String site =
        simplexq
            .start(
                "serve --port 0 --in-process --code simplex:2 --scheduler replicate-to-all"
                    + " --service exp:4ms --hot 150 --cold 0 --duration 1h")
            .awaitNote("(http://[\\d.:]+)/");
    Recorded.awaitNames("serve-metrics", () -> metrics(site));
    call("GET", site + "/", "", 200);
    call("GET", site + "/health", "", 200);
    String settings =
        """
        {"scheduler": "select-one", "hot": 100, "cold": 50, "hot-symbol": "b",
         "service": "exp:2ms", "node-service": "a=exp:3ms", "weights": "0.6,0.4"}
        """;
    Recorded.checkNames("serve-settings", steer("POST", site + "/api/settings", settings));
    Recorded.awaitNames("serve-status", () -> fields(call("GET", site + "/api/status", "", 200)));
    Recorded.awaitNames("serve-steered-metrics", () -> metrics(site));
    steer("POST", site + "/api/settings", "{\"load\": 0.3}");
    Recorded.checkNames(
        "serve-error", fields(call("POST", site + "/api/settings", "{\"hot\": \"x\"}", 400)));
    Recorded.checkNames("serve-tour", steer("POST", site + "/api/tour", "{}"));
    Recorded.checkNames(
        "serve-fault", steer("POST", site + "/api/faults", "{\"fault\": \"a=down@0s..10s\"}"));
    Recorded.checkNames("serve-heal", steer("DELETE", site + "/api/faults", ""));
  }

  private Path copy(Path directory) throws IOException {
    Path copy = Files.createTempDirectory(folder, "node");
    try (Stream<Path> files = Files.list(directory)) {
      for (Path file : files.toList()) {
        Files.copy(file, copy.resolve(file.getFileName()));
      }
    }
    return copy;
  }

  private Path get(String name, List<String> addresses) throws IOException {
    Path file = Files.createTempDirectory(folder, "get").resolve("data");
    simplexq.output("store get --nodes " + String.join(",", addresses), name, file);
    return file;
  }

  private String call(String method, String url, String body, int expectedStatus)
      throws IOException, InterruptedException {
    HttpResponse<String> response =
        http.send(
            HttpRequest.newBuilder(URI.create(url))
                .header("Content-Type", "application/json")
                .method(method, HttpRequest.BodyPublishers.ofString(body))
                .build(),
            HttpResponse.BodyHandlers.ofString());
    assertThat(response.statusCode())
        .as("%s %s: %s", method, url, response.body())
        .isEqualTo(expectedStatus);
    return response.body();
  }

  /** The fields of the answer, less those that come only once the load has caught up with it. */
  private List<String> steer(String method, String url, String body)
      throws IOException, InterruptedException {
    return fields(call(method, url, body, 200)).stream()
        .filter(field -> !field.startsWith("/result/") && !field.startsWith("/nodes"))
        .toList();
  }

  private static List<String> fields(String json) throws IOException {
    return Documents.fields(Documents.json(json));
  }

  /** Each metric with its type, and each series with each of its labels. */
  private Collection<String> metrics(String site) throws IOException, InterruptedException {
    Set<String> names = new HashSet<>();
    for (String line : call("GET", site + "/metrics", "", 200).lines().toList()) {
      if (line.startsWith("# TYPE ")) {
        names.add(line.substring("# TYPE ".length()));
      } else if (!line.startsWith("#")) {
        String series = line.split("[{ ]")[0];
        names.add(series);
        LABEL
            .matcher(line)
            .results()
            .map(label -> WORDED_LABELS.contains(label.group(1)) ? label.group() : label.group(1))
            .forEach(label -> names.add(series + " {" + label + "}"));
      }
    }
    return names;
  }
}
