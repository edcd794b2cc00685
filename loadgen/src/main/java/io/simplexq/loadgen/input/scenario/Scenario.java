package io.simplexq.loadgen.input.scenario;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The options and the stages of a scenario file, each in the order of the file. */
public record Scenario(
    Map<String, ScenarioValue> options, List<Map<String, ScenarioValue>> stages) {
  public Scenario {
    options = copy(options);
    stages = stages.stream().map(Scenario::copy).toList();
  }

  private static Map<String, ScenarioValue> copy(Map<String, ScenarioValue> values) {
    return Collections.unmodifiableMap(new LinkedHashMap<>(values));
  }
}
