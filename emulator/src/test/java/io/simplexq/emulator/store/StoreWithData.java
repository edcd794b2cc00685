package io.simplexq.emulator.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import org.junit.jupiter.api.BeforeEach;

/** Starts each test with a simulated store of three nodes, which holds {@link #OLD} as "x". */
abstract class StoreWithData {
  static final byte[] OLD = "the old data, which fills three stripes".getBytes(UTF_8);
  static final byte[] NEW = "the new data, of two stripes".getBytes(UTF_8);

  final SimulatedStore store = new SimulatedStore("simplex:2");

  @BeforeEach
  void storeData() {
    store.put("x", OLD);
  }
}
