package io.simplexq.emulator.store;

import static io.simplexq.emulator.store.SimulatedStore.AT_ONCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.simplexq.emulator.failure.FailureException;
import io.simplexq.emulator.store.RepairReport.RepairedBlocks;
import io.simplexq.emulator.wire.Storing;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RepairTest extends StoreWithData {

  @Test
  void aVersionThatCannotBeRebuiltIsNotCommittedOverOneThatCanBeRead() {
    List<SimulatedNode> away = List.of(store.unmount(1), store.unmount(2));
    assertThat(store.repair().failures()).singleElement().asString().contains("cannot recover 'x'");
    store.put("x", NEW);
    List<SimulatedNode> standIns =
        List.of(store.nodes.set(1, away.get(0)), store.nodes.set(2, away.get(1)));

    RepairReport report = store.repair();
    assertThat(report.failures()).singleElement().asString().contains("2 of its stripes are lost");
    assertThat(report.rebuilds())
        .containsExactly(
            new RepairedBlocks("x", "b", 0, 0, 0, 2), new RepairedBlocks("x", "a+b", 0, 0, 0, 2));
    assertThat(store.get("x", away)).isEqualTo(OLD);
    assertThatThrownBy(() -> store.get("x"))
        .hasMessageContaining("An older version is on localhost:2, localhost:3;");

    store.nodes.set(1, standIns.get(0));
    assertThat(store.repair().failures()).isEmpty();
    assertThat(store.get("x", store.nodes.subList(1, 3))).isEqualTo(NEW);
    assertThat(store.node(2).holdings()).hasSize(1);
  }

  @Test
  void theStripesThatAreLeftOfALostDatasetAreStillMended() {
    for (int node = 0; node < 2; node++) {
      store.node(node).damage(store.node(node).files(".blocks").get(0), 0);
    }
    store.node(1).damage(store.node(1).files(".blocks").get(0), 2);
    assertThat(store.repair().rebuilds())
        .containsExactly(
            new RepairedBlocks("x", "a", 0, 0, 0, 1), new RepairedBlocks("x", "b", 1, 16, 8, 1));
  }

  @Test
  void damageIsFoundInEveryRunOfALongFile() {
    store.put("x", new byte[16 * 600]);
    for (int stripe : List.of(255, 256, 599)) {
      store.node(0).damage(store.node(0).files(".blocks").get(0), stripe);
    }
    assertThat(store.repair().rebuilds())
        .containsExactly(new RepairedBlocks("x", "a", 3, 48, 24, 0));
  }

  @Test
  void aRepairThatQuitsTakesNoBlocksFromAnother() {
    store.unmount(2);
    AtomicInteger writes = new AtomicInteger();
    SimulatedStore.Interceptor quitsBeforeSealing =
        (node, call) -> {
          if (call instanceof Storing.Finish) {
            throw new FailureException("quit");
          }
          return AT_ONCE;
        };
    RepairReport report =
        store
            .intercepting(
                (node, call) -> {
                  if (call instanceof Storing.Write && writes.incrementAndGet() == 3) {
                    store.intercepting(quitsBeforeSealing).repair();
                  }
                  return AT_ONCE;
                })
            .repair();
    assertThat(report.failures()).isEmpty();
    assertThat(report.rebuilds()).containsExactly(new RepairedBlocks("x", "a+b", 3, 48, 24, 0));
    assertThat(store.status()).contains("ok").doesNotContain("repair");
    assertThat(store.node(2).files(".part")).isEmpty();
  }

  @Test
  void blocksThatDoNotReadBackAreNotSealed() {
    store.unmount(2);
    RepairReport report =
        store
            .intercepting(
                (node, call) -> {
                  if (call instanceof Storing.Write write && write.address().stripe() == 2) {
                    node.disk.dropWrites();
                  }
                  return AT_ONCE;
                })
            .repair();
    assertThat(report.failures()).singleElement().asString().contains("localhost:3", "read back");
    assertThat(report.rebuilds()).isEmpty();
    assertThat(store.node(2).files("")).containsExactly("/mnt/data/identity", "/mnt/data/lock");
  }

  @Test
  void aSourceThatGoesAwayLeavesNothingSealed() {
    store.unmount(2);
    RepairReport report =
        store
            .intercepting(
                (node, call) -> {
                  if (call instanceof Storing.Fetch fetch && fetch.address().stripe() == 1) {
                    throw new FailureException("gone");
                  }
                  return AT_ONCE;
                })
            .repair();
    assertThat(report.failures()).singleElement().asString().contains("1 of its blocks went away");
    assertThat(store.node(2).holdings()).isEmpty();
  }

  @Test
  void nodesThatCannotBeWrittenToAreReportedAndTheRestAreRepaired() {
    SimulatedStore seven = new SimulatedStore("simplex:3");
    seven.put("x", OLD);
    seven.put("y", NEW);
    seven.unmount(0);
    seven.node(0).disk.makeReadOnly();
    seven.node(1).damage(seven.node(1).files(".blocks").get(0), 0);
    seven.node(1).disk.makeReadOnly();
    seven.unmount(6);

    RepairReport report = seven.repair();
    assertThat(report.failures())
        .satisfiesExactly(
            join -> assertThat(join).contains("the place a to node localhost:1: Read-only"),
            write -> assertThat(write).contains("'x' on node localhost:2: Read-only"),
            absent -> assertThat(absent).contains("no node holds a"));
    assertThat(report.warnings()).isEmpty();
    assertThat(report.rebuilds()).extracting(RepairedBlocks::dataset).containsExactly("x", "y");
    assertThat(seven.get("x", List.of(seven.node(2), seven.node(4), seven.node(6)))).isEqualTo(OLD);
  }

  /** Both of the others fail at one step, so the old version is all that they have to give. */
  @ParameterizedTest
  @ValueSource(strings = {"SEAL", "COMMIT"})
  void aVersionReplacesNothingUntilItIsDurableOnNodesThatSpanIt(String step) {
    SimulatedNode stale = store.unmount(2);
    store.repair();
    store.put("x", NEW);
    store.nodes.set(2, stale);
    store
        .intercepting(
            (node, call) -> {
              if (node != stale
                  && call instanceof Storing.Finish finish
                  && finish.step().name().equals(step)) {
                throw new FailureException("gone");
              }
              return AT_ONCE;
            })
        .repair();
    assertThat(stale.files(".blocks")).hasSize(step.equals("SEAL") ? 1 : 2);
    assertThat(stale.holdings()).hasSize(2);
  }

  @Test
  void aLaterPutWinsWhenTheClockGoesBack() {
    store.seconds = Long.MAX_VALUE >> 16;
    store.put("x", OLD);
    store.seconds = 0;
    for (int round = 0; round < 20; round++) {
      store.put("x", round % 2 == 0 ? NEW : OLD);
      assertThat(store.get("x")).isEqualTo(round % 2 == 0 ? NEW : OLD);
    }
  }
}
