package io.simplexq.emulator.store;

import static io.simplexq.emulator.store.SimulatedStore.AT_ONCE;
import static io.simplexq.emulator.store.SimulatedStore.CUT_ANSWER;
import static io.simplexq.emulator.store.SimulatedStore.CUT_CALL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.simplexq.emulator.wire.Storing;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(value = 30, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class BrokenConnectionTest extends StoreWithData {
  /** More than any command here makes to one node. */
  private static final int CALLS = 12;

  /** Breaks each node's connection once, at each of its calls in turn, and before or after it. */
  private static void withEachCut(Consumer<SimulatedStore> before, Consumer<SimulatedStore> check) {
    for (CompletableFuture<?> cut : List.of(CUT_CALL, CUT_ANSWER)) {
      for (int at = 1; at <= CALLS; at++) {
        int cutCall = at;
        Map<SimulatedNode, Integer> calls = new HashMap<>();
        SimulatedStore fresh = new SimulatedStore("simplex:2");
        before.accept(fresh);
        check.accept(
            fresh.intercepting(
                (node, call) -> calls.merge(node, 1, Integer::sum) == cutCall ? cut : AT_ONCE));
      }
    }
  }

  private static void putOld(SimulatedStore store) {
    store.put("x", OLD);
  }

  @Test
  void aGetGoesOn() {
    withEachCut(BrokenConnectionTest::putOld, cut -> assertThat(cut.get("x")).isEqualTo(OLD));
  }

  @Test
  void aStatusSeesNoDamage() {
    withEachCut(
        BrokenConnectionTest::putOld, cut -> assertThat(cut.status()).isEqualTo("ok, ok, ok"));
  }

  @Test
  void aPutStartsAgainAndLeavesOneVersion() {
    withEachCut(
        blank -> {},
        cut -> {
          cut.put("x", NEW);
          assertThat(cut.get("x")).isEqualTo(NEW);
          assertThat(cut.status()).isEqualTo("ok, ok, ok");
          assertThat(cut.nodes).allMatch(node -> node.holdings().size() == 1);
        });
  }

  @Test
  void aDeleteGoesOn() {
    withEachCut(
        BrokenConnectionTest::putOld,
        cut -> {
          cut.delete("x");
          assertThat(cut.nodes).allMatch(node -> node.files(".blocks").isEmpty());
        });
  }

  @Test
  void aRepairMakesTheStoreWhole() {
    withEachCut(
        whole -> {
          putOld(whole);
          whole.unmount(0);
        },
        cut -> {
          assertThat(cut.repair().failures()).isEmpty();
          assertThat(cut.status()).isEqualTo("ok, ok, ok");
        });
  }

  @Test
  void aPutFromAPipeSaysWhyItCannotStartAgain() {
    InputStream pipe = new PushbackInputStream(new ByteArrayInputStream(NEW));
    store.intercepting((node, call) -> call instanceof Storing.Finish ? CUT_CALL : AT_ONCE);
    assertThatThrownBy(() -> store.put("x", pipe)).hasMessageContaining("a pipe");
    assertThat(store.get("x")).isEqualTo(OLD);
  }

  @Test
  void connectionsThatAlwaysBreakAreGivenUp() {
    store.intercepting((node, call) -> call instanceof Storing.Write ? CUT_CALL : AT_ONCE);
    assertThatThrownBy(() -> store.put("x", NEW)).hasMessageContaining("closed the connection");
    store.intercepting((node, call) -> call instanceof Storing.Fetch ? CUT_CALL : AT_ONCE);
    assertThatThrownBy(() -> store.get("x")).hasMessageContaining("cannot recover");
  }

  @Test
  void aNodeThatComesBackWithAnotherPlaceIsNotRead() {
    AtomicBoolean swapped = new AtomicBoolean();
    store.intercepting(
        (node, call) -> {
          if (call instanceof Storing.Fetch && !swapped.getAndSet(true)) {
            store.nodes.set(store.nodes.indexOf(node), store.node(2));
            return CUT_CALL;
          }
          return AT_ONCE;
        });
    assertThat(store.get("x")).isEqualTo(OLD);
  }
}
