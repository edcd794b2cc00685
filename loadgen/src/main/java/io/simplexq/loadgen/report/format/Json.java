package io.simplexq.loadgen.report.format;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.DoubleNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;

/** The few things that every writer of JSON here needs. */
public final class Json {
  public static final ObjectMapper MAPPER = new ObjectMapper();

  private Json() {}

  public static ObjectNode object() {
    return MAPPER.createObjectNode();
  }

  /** An infinite value is {@code null}, and a whole one has no decimal point. */
  public static JsonNode number(double value) {
    if (!Double.isFinite(value)) {
      return NullNode.instance;
    }
    return value == Math.rint(value) && Math.abs(value) < 1e15
        ? LongNode.valueOf((long) value)
        : DoubleNode.valueOf(value);
  }

  /** Any plain value or list of them, with its numbers as {@link #number} has them. */
  public static JsonNode of(Object value) {
    if (value instanceof List<?> values) {
      return MAPPER.createArrayNode().addAll(values.stream().map(Json::of).toList());
    }
    return value instanceof Double number ? number(number) : MAPPER.valueToTree(value);
  }
}
