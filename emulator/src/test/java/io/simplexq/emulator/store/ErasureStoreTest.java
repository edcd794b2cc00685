package io.simplexq.emulator.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.simplexq.emulator.disk.Manifest;
import io.simplexq.emulator.wire.Storing;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ErasureStoreTest {
  private static final int STRIPES = 3;

  private static byte[] fill(SimulatedStore store) {
    byte[] data = new byte[STRIPES * store.code.symbols() * SimulatedStore.BLOCK_BYTES - 1];
    new Random(1).nextBytes(data);
    store.put("x", data);
    return data;
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          rs:6,3     | a        | 6
          rs:6,3     | b e p2   | 6
          lrc:12,2,2 | c        | 6
          lrc:12,2,2 | l2       | 6
          lrc:12,2,2 | g1       | 12
          lrc:12,2,2 | a b g l1 | 12
          lrc:12,3,2 | a e      | 8
          simplex:3  | a        | 2
          simplex:3  | a b c    | 3
          """)
  void repairReadsTheFewestBlocksAndReportsThem(String code, String lost, int blocksAStripe) {
    SimulatedStore store = new SimulatedStore(code);
    byte[] data = fill(store);
    List<Integer> places = Stream.of(lost.split(" ")).map(store.code::nodeNamed).toList();
    places.forEach(store::unmount);
    assertThat(store.get("x")).isEqualTo(data);

    AtomicInteger fetches = new AtomicInteger();
    RepairReport report =
        store
            .intercepting(
                (node, call) -> {
                  fetches.addAndGet(call instanceof Storing.Fetch ? 1 : 0);
                  return SimulatedStore.AT_ONCE;
                })
            .repair();

    assertThat(report.failures()).isEmpty();
    assertThat(fetches).hasValue(STRIPES * blocksAStripe);
    assertThat(report.rebuilds().stream().mapToLong(RepairReport.RepairedBlocks::bytesRead).sum())
        .isEqualTo((long) fetches.get() * SimulatedStore.BLOCK_BYTES);
    SimulatedStore whole = new SimulatedStore(code);
    fill(whole);
    places.forEach(place -> assertThat(blocks(store, place)).isEqualTo(blocks(whole, place)));
  }

  @Test
  void filesAreNotAdoptedUnderAnotherCodeOfTheSameShape() {
    SimulatedStore store = new SimulatedStore("rs:3,4");
    byte[] data = fill(store);
    store.nodes.forEach(SimulatedNode::loseIdentity);
    SimulatedStore mistaken = new SimulatedStore("simplex:3");
    Collections.copy(mistaken.nodes, store.nodes);

    assertThat(mistaken.repair().failures()).first().asString().contains("rs:3,4, not simplex:3");
    assertThat(store.repair().failures()).isEmpty();
    assertThat(store.get("x")).isEqualTo(data);
  }

  @Test
  void keepsDataWhereADirectoryCannotBeOpened() {
    SimulatedStore store = new SimulatedStore("rs:2,1");
    store.nodes.forEach(node -> node.disk.windows = true);
    byte[] data = fill(store);
    assertThat(store.get("x")).isEqualTo(data);
  }

  private static List<String> blocks(SimulatedStore store, int place) {
    SimulatedNode node = store.node(place);
    Manifest manifest = node.holdings().get(0).manifest();
    return IntStream.range(0, STRIPES)
        .mapToObj(stripe -> node.directory().read(manifest.block(stripe)).orElseThrow())
        .map(HexFormat.of()::formatHex)
        .toList();
  }
}
