package io.simplexq.loadgen.input.scenario;

import java.util.List;

/**
 * What a scenario file gives for one key.
 *
 * @param texts as written: one for a scalar, one an item for a list, {@code key=value} for a
 *     mapping
 * @param place the file and the line of the key, such as {@code flash.yaml:7}
 */
public record ScenarioValue(List<String> texts, String place) {
  public ScenarioValue {
    texts = List.copyOf(texts);
  }
}
