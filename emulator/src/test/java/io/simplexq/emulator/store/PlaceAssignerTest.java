package io.simplexq.emulator.store;

import static io.simplexq.emulator.store.SimulatedStore.AT_ONCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.simplexq.emulator.failure.FailureException;
import io.simplexq.emulator.wire.Storing;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PlaceAssignerTest extends StoreWithData {

  /** It holds a dataset of the same name, size and generation, made for the vacant place. */
  private static SimulatedNode foreignDiskWithNoIdentity(int place) {
    SimulatedStore other = new SimulatedStore("simplex:2");
    other.put("x", OLD);
    other.put("theirs", NEW);
    other.node(place).loseIdentity();
    return other.node(place);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void aPutRefusesBlankNodesInACluster(int blank) {
    for (int node = 1; node <= blank; node++) {
      store.unmount(node);
    }
    assertThatThrownBy(() -> store.put("x", NEW))
        .hasMessageContainingAll("localhost:2 is blank", "mount", "repair", "nothing was stored");
    assertThat(store.node(1).place()).isNegative();
    assertThat(store.repair().notes()).contains("node localhost:2 was blank, and is now b");
    store.put("x", NEW);
  }

  @Test
  void aForeignDiskThatLostItsIdentityIsLeftAlone() {
    SimulatedNode foreign = foreignDiskWithNoIdentity(2);
    List<String> files = foreign.files("");
    store.nodes.set(2, foreign);
    RepairReport report = store.repair();
    assertThat(report.warnings())
        .singleElement()
        .asString()
        .contains("localhost:3 has no identity");
    assertThat(report.failures()).singleElement().asString().contains("no node holds a+b");
    assertThatThrownBy(() -> store.put("x", NEW)).hasMessageContaining("3 has no identity");
    assertThat(store.status()).contains("has no identity");
    assertThat(foreign.files("")).isEqualTo(files);
  }

  @Test
  void whereEveryIdentityIsLostTheDisksThatShareAVersionAreTheCluster() {
    store.nodes.forEach(SimulatedNode::loseIdentity);
    store.nodes.set(0, foreignDiskWithNoIdentity(0));
    store.repair();
    assertThat(store.nodes).extracting(SimulatedNode::place).containsExactly(-1, 1, 2);
    assertThat(store.get("x")).isEqualTo(OLD);
  }

  @Test
  void oneDiskWithFilesDoesNotMakeAClusterOfBlankOnes() {
    store.node(0).loseIdentity();
    store.unmount(1);
    store.unmount(2);
    store.repair();
    assertThatThrownBy(() -> store.put("x", NEW)).hasMessageContaining("1 has no identity");
    assertThat(store.nodes).allMatch(node -> node.place() < 0);
  }

  @Test
  void disksOfAnotherCodeAreNotTakenForThisOne() {
    SimulatedStore copies = new SimulatedStore("replication:1,3");
    copies.put("x", OLD);
    copies.nodes.forEach(SimulatedNode::loseIdentity);
    Collections.copy(store.nodes, copies.nodes);
    store.repair();
    assertThat(store.nodes).allMatch(node -> node.place() < 0);
    copies.put("y", NEW);
    assertThat(copies.get("x")).isEqualTo(OLD);
  }

  @Test
  void aNodeThatCannotListItsFilesIsNotTakenForBlank() {
    store.node(2).loseIdentity();
    RepairReport report =
        store
            .intercepting(
                (node, call) -> {
                  if (node == store.node(2) && call instanceof Storing.ListHoldings) {
                    throw new FailureException("Input/output error");
                  }
                  return AT_ONCE;
                })
            .repair();
    assertThat(report.warnings()).containsExactly("node localhost:3: Input/output error");
    assertThat(store.node(2).place()).isNegative();
  }

  @Test
  void aSecondDiskInOnePlaceMovesOnlyIfTheOthersHaveAllItsData() {
    SimulatedNode first = store.unmount(1);
    store.repair();
    SimulatedNode third = store.nodes.set(2, first);
    store.node(1).damage(store.node(1).files(".blocks").get(0), 0);
    assertThat(store.repair().warnings())
        .singleElement()
        .asString()
        .contains("same place as node localhost:2");
    assertThat(store.get("x", List.of(store.node(0), first))).isEqualTo(OLD);

    store.nodes.set(2, third);
    store.repair();
    store.nodes.set(2, first);
    assertThat(store.repair().notes()).singleElement().asString().contains("is now a+b");
    assertThat(store.get("x", List.of(store.node(0), first))).isEqualTo(OLD);
  }

  @Test
  void aSecondDiskWithANewerVersionOfAnyNameStaysAsItIs() {
    List<SimulatedNode> old = List.copyOf(store.nodes);
    store.unmount(0);
    store.repair();
    store.unmount(1);
    store.repair();
    store.unmount(2);
    store.repair();
    store.put("x", NEW);
    SimulatedNode newer = store.node(0);
    Collections.copy(store.nodes, old);
    store.seconds = 100;
    store.put("y", OLD);
    store.nodes.set(2, newer);
    assertThat(store.repair().warnings()).singleElement().asString().contains("same place");
    assertThat(newer.place()).isZero();
  }

  @Test
  void aDiskThatLostItsIdentityDoesNotTakeAPlaceFromAMember() {
    SimulatedNode former = store.unmount(1);
    former.loseIdentity();
    store.repair();
    store.nodes.set(2, former);
    assertThat(store.repair().failures()).isEmpty();
    assertThat(store.nodes).extracting(SimulatedNode::place).containsExactly(0, 1, 2);
  }

  @Test
  void ofTwoDisksInOnePlaceTheOneWrittenLastIsRead() {
    SimulatedNode stale = store.unmount(1);
    store.repair();
    store.put("x", NEW);
    assertThat(store.get("x", List.of(store.node(0), stale, store.node(1)))).isEqualTo(NEW);
  }

  @Test
  void twoRepairsCannotGiveOneNodeTwoPlaces() {
    SimulatedStore seven = new SimulatedStore("simplex:3");
    seven.put("x", OLD);
    seven.unmount(5);
    seven.unmount(6);
    List<SimulatedNode> swapped = new ArrayList<>(seven.nodes);
    Collections.swap(swapped, 5, 6);
    AtomicInteger joins = new AtomicInteger();
    RepairReport late =
        seven
            .intercepting(
                (node, call) -> {
                  if (call instanceof Storing.Join && joins.getAndIncrement() == 0) {
                    seven.run(swapped, true, cluster -> Repair.all(cluster, share -> {}));
                  }
                  return AT_ONCE;
                })
            .repair();
    assertThat(late.failures()).anyMatch(failure -> failure.contains("another client"));
    assertThat(swapped).extracting(SimulatedNode::place).isSorted();
    assertThat(seven.status()).doesNotContain("repair");
  }
}
