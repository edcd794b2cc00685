package io.simplexq.model.cache;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Remembers the last few results of some slow, deterministic work. Threads that want the same one
 * wait for each other, and not for those that want another. Thread-safe.
 */
public final class RecentResults<K, V> {
  private final int most;
  private final Map<K, LazyResult<V>> slots = new LinkedHashMap<>(16, 0.75f, true);

  public RecentResults(int most) {
    this.most = most;
  }

  public V get(K key, Supplier<V> work) {
    LazyResult<V> slot;
    synchronized (slots) {
      slot = slots.computeIfAbsent(key, any -> new LazyResult<>());
      if (slots.size() > most) {
        slots.remove(slots.keySet().iterator().next());
      }
    }
    return slot.get(work);
  }

  private static final class LazyResult<V> {
    private @Nullable V result;

    synchronized V get(Supplier<V> work) {
      if (result == null) {
        result = work.get();
      }
      return result;
    }
  }
}
