package io.simplexq.emulator.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;

class DeletionTest extends StoreWithData {

  @Test
  void freesTheSpaceOfOneNameWhichCanThenBeUsedAgain() {
    store.put("y", NEW);
    store.delete("x");
    assertThat(store.nodes).allMatch(node -> node.files(".blocks").size() == 1);
    assertThatThrownBy(() -> store.get("x")).hasMessageContainingAll("no dataset", "hold 'y'");
    assertThatThrownBy(() -> store.delete("x")).hasMessageContaining("no dataset named 'x'");
    store.put("x", NEW);
    assertThat(store.repair().rebuilds()).isEmpty();
    assertThat(store.get("x")).isEqualTo(NEW);
    assertThat(store.node(0).files(".staged")).isEmpty();
  }

  @Test
  void needsEveryNode() {
    store.node(2).disk.crashAfter(-1);
    assertThatThrownBy(() -> store.delete("x"))
        .hasMessageContainingAll("localhost:3", "nothing was deleted");
    store.unmount(2);
    assertThatThrownBy(() -> store.delete("x")).hasMessageContaining("localhost:3 is blank");
    store.nodes.remove(2);
    assertThatThrownBy(() -> store.delete("x")).hasMessageContaining("a delete needs all 3");
    assertThat(store.get("x")).isEqualTo(OLD);
  }

  @Test
  void disksThatWereAwayDoNotReviveTheName() {
    List<SimulatedNode> away = List.of(store.unmount(1), store.unmount(2));
    store.repair();
    store.delete("x");
    store.nodes.set(1, away.get(0));
    store.nodes.set(2, away.get(1));
    assertThatThrownBy(() -> store.get("x")).hasMessageContaining("no dataset");
    RepairReport report = store.repair();
    assertThat(report.failures()).isEmpty();
    assertThat(report.notes()).hasSize(2).allMatch(note -> note.contains("finished deleting 'x'"));
    assertThat(away).allMatch(node -> node.files(".blocks").isEmpty());
  }

  @Test
  void worksOnFullDisks() {
    store.nodes.forEach(node -> node.disk.fillUp());
    store.delete("x");
    assertThat(store.nodes).allMatch(node -> node.files(".blocks").isEmpty());
    assertThat(store.nodes).allMatch(node -> node.files(".staged").size() == 1);
  }

  @Test
  void oneThatMissesANodeSaysSoAndCanBeRepeated() {
    store.node(0).disk.makeReadOnly();
    assertThatThrownBy(() -> store.delete("x"))
        .hasMessageContainingAll("localhost:1: Read-only", "delete again");
    assertThat(store.node(2).files(".blocks")).isEmpty();
    store.node(0).restart();
    store.delete("x");
    assertThat(store.node(0).files(".blocks")).isEmpty();
  }
}
