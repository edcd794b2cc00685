package io.simplexq.loadgen.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.util.stream.Stream;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

@Timeout(120)
class ExamplesTest {
  static Stream<File> examples() {
    return Stream.of(new File("../examples").listFiles((folder, name) -> name.endsWith(".yaml")));
  }

  @ParameterizedTest
  @MethodSource("examples")
  void everyExampleSimulatesAndMeetsItsThresholds(File example) {
    assertThat(Cli.run("simulate --format json", example).json().path("results"))
        .isNotEmpty()
        .allMatch(
            result ->
                result
                        .at(result.has("all") ? "/all/simulated/count" : "/hot/simulated/count")
                        .asInt()
                    > 100);
  }
}
