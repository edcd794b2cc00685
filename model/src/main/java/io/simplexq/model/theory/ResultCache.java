package io.simplexq.model.theory;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;

/** Results that several models share within one call. Not thread-safe. */
final class ResultCache {
  private final Map<Object, Object> results = new HashMap<>();

  <T> T once(Object key, Class<T> type, Supplier<T> work) {
    Object result = results.get(key);
    if (result == null) {
      result = work.get();
      results.put(key, result);
    }
    return type.cast(result);
  }
}
