package io.simplexq.emulator.store;

import static io.simplexq.emulator.store.SimulatedStore.AT_ONCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.simplexq.emulator.failure.FailureException;
import io.simplexq.emulator.wire.Storing;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** A slow node here never answers until the test lets it, so a reader that waits for it hangs. */
@Timeout(value = 30, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class SlowNodeTest extends StoreWithData {

  private final CompletableFuture<Void> resumed = new CompletableFuture<>();

  private SimulatedStore stopping(int index) {
    return store.intercepting((node, call) -> node == store.node(index) ? resumed : AT_ONCE);
  }

  @Test
  void aNodeThatStallsIsReadAroundAndThenLeftAlone() {
    byte[] data = new byte[16 * 500];
    new Random(1).nextBytes(data);
    store.put("x", data);
    List<SimulatedNode> asked = new ArrayList<>();
    store.intercepting(
        (node, call) -> {
          if (!(call instanceof Storing.Fetch)) {
            return AT_ONCE;
          }
          asked.add(node);
          return node == store.node(0) ? resumed : AT_ONCE;
        });
    assertThat(store.get("x")).isEqualTo(data);
    assertThat(store.nodes)
        .as("a is asked only for what was in flight, and no block is read twice")
        .extracting(node -> Collections.frequency(asked, node))
        .containsExactly(65, 500, 500);
  }

  @Test
  void aNodeThatLacksTheFileIsLeftAloneToo() {
    store.put("x", new byte[16 * 500]);
    store.unmount(0);
    store
        .intercepting(
            (node, call) -> {
              if (call instanceof Storing.Write) {
                throw new FailureException("full");
              }
              return AT_ONCE;
            })
        .repair();
    AtomicInteger asked = new AtomicInteger();
    store
        .intercepting(
            (node, call) -> {
              asked.addAndGet(node == store.node(0) && call instanceof Storing.Fetch ? 1 : 0);
              return AT_ONCE;
            })
        .get("x");
    assertThat(asked).hasValue(65);
  }

  @Test
  void aNodeThatIsSlowToSayHelloIsNotWaitedFor() {
    byte[] got =
        stopping(0)
            .run(
                store.nodes,
                false,
                cluster -> {
                  assertThat(cluster.failures()).singleElement().asString().contains("1 is slow");
                  return SimulatedStore.download(cluster, "x");
                });
    assertThat(got).isEqualTo(OLD);
  }

  @Test
  void unlessItsBlocksAreNeeded() {
    store.node(1).damage(store.node(1).files(".blocks").get(0), 1);
    byte[] got =
        stopping(0)
            .run(
                store.nodes,
                false,
                cluster -> {
                  resumed.completeOnTimeout(null, 100, TimeUnit.MILLISECONDS);
                  return SimulatedStore.download(cluster, "x");
                });
    assertThat(got).isEqualTo(OLD);
  }

  @Test
  void aLateNodeThatKnowsOfANewerVersionFailsTheGet() {
    List<SimulatedNode> away = List.of(store.unmount(1), store.unmount(2));
    store.repair();
    store.put("x", NEW);
    store.put("y", NEW);
    store.nodes.set(1, away.get(0));
    store.nodes.set(2, away.get(1));
    assertThatThrownBy(() -> getAsNodeAResumes("x")).hasMessageContaining("answered late");
    assertThatThrownBy(() -> getAsNodeAResumes("y")).hasMessageContaining("cannot recover 'y'");
  }

  private byte[] getAsNodeAResumes(String name) {
    CompletableFuture<Void> answer = new CompletableFuture<>();
    return store
        .intercepting((node, call) -> node == store.node(0) ? answer : AT_ONCE)
        .run(
            store.nodes,
            false,
            cluster -> {
              answer.complete(null);
              return SimulatedStore.download(cluster, name);
            });
  }

  @Test
  void shortStallsEarnAStrikeOnlyIfTheyTakeOverAThirdOfTheTime() {
    assertThat(strikesAfterStalls(100, 20)).isZero();
    assertThat(strikesAfterStalls(3, 0)).isZero();
    assertThat(strikesAfterStalls(10, 0)).isEqualTo(1);
    assertThat(strikesAfterStalls(19, 10)).isEqualTo(1);
    assertThat(strikesAfterStalls(29, 0)).as("the patience has doubled").isEqualTo(1);
    assertThat(strikesAfterStalls(30, 0)).isEqualTo(2);
  }

  /** Stalls of 10 ms each, on a clock that moves only when it is read. */
  private static int strikesAfterStalls(int stalls, long gapMillis) {
    long[] millis = {1000};
    AtomicInteger readings = new AtomicInteger();
    SourceRanking ranking =
        new SourceRanking(
            1,
            () -> (millis[0] += readings.getAndIncrement() % 2 == 0 ? gapMillis : 10) * 1_000_000);
    for (int stall = 0; stall < stalls; stall++) {
      ranking.await(0, AT_ONCE);
    }
    return ranking.strikes(0);
  }
}
