package io.simplexq.emulator.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.simplexq.emulator.disk.Manifest;
import io.simplexq.emulator.failure.FailureException;
import io.simplexq.model.code.Blocks;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * What a store has promised, and the check that it keeps its word. Each put or delete is an update,
 * numbered in order. The clock shows that number, so it is also the generation of the version.
 *
 * <ul>
 *   <li>A disk that acknowledged an update shows that update or a later one, unless it is damaged.
 *   <li>A get gives the latest update that any of its disks shows, and never other bytes.
 *   <li>It succeeds if the undamaged disks that were given that update span the data.
 * </ul>
 */
final class DurabilityModel {
  static final int NOT_FOUND = -1;
  static final int UNREADABLE = -2;

  /**
   * A delete has no data. A put that was cut short was given to disks that acknowledged nothing.
   */
  record Update(
      int number,
      String name,
      byte[] data,
      Set<SimulatedNode> given,
      Set<SimulatedNode> acknowledged) {}

  private final SimulatedStore store;
  private final List<Update> updates = new ArrayList<>();
  private final Map<SimulatedNode, Integer> places = new HashMap<>();
  private final Set<SimulatedNode> members = new HashSet<>();

  DurabilityModel(SimulatedStore store) {
    this.store = store;
  }

  Update begin(String name, byte[] data) {
    updates.add(
        new Update(updates.size() + 1, name, data, new HashSet<>(store.nodes), new HashSet<>()));
    store.seconds = updates.size();
    return updates.get(updates.size() - 1);
  }

  void acknowledge(Update update) {
    notePlaces();
    update.given().addAll(store.nodes);
    update.acknowledged().addAll(store.nodes);
    members.addAll(store.nodes);
  }

  /** A repair that reports no failure promises each name's latest update on every disk. */
  void acknowledgeRepair(List<String> names) {
    notePlaces();
    members.addAll(store.nodes);
    for (String name : names) {
      assertThat(read(name, store.nodes)).as("after a clean repair").isNotEqualTo(UNREADABLE);
      int shown = latestShown(name);
      if (shown > 0) {
        acknowledge(updates.get(shown - 1));
      }
    }
  }

  void damaged(SimulatedNode node) {
    updates.forEach(update -> release(update, node));
  }

  /** A full disk drops a deleted name's blocks before it has the tombstone. */
  void wasFull(SimulatedNode node) {
    updates.stream()
        .filter(update -> isDeletedAfter(update.name(), update.number()))
        .forEach(update -> release(update, node));
  }

  void lostIdentity(SimulatedNode node) {
    members.remove(node);
  }

  boolean isDeletedAfter(String name, int number) {
    return updates.stream()
        .anyMatch(
            later -> later.number() > number && later.name().equals(name) && later.data() == null);
  }

  boolean hasTwoDisksInOnePlace() {
    return seated().stream().map(SimulatedNode::place).distinct().count() < seated().size();
  }

  /** The number of the put whose bytes a get returns. */
  int read(String name, List<SimulatedNode> listed) {
    byte[] got;
    try {
      got = store.get(name, listed);
    } catch (FailureException e) {
      assertThat(e).hasMessageNotContaining("checksum");
      return e.getMessage().startsWith("no dataset") ? NOT_FOUND : UNREADABLE;
    }
    return updates.stream()
        .filter(update -> update.name().equals(name) && Arrays.equals(update.data(), got))
        .findFirst()
        .orElseThrow(() -> new AssertionError("a get returned bytes that nobody put"))
        .number();
  }

  /** Says whether the name had to be readable. */
  boolean check(String name) {
    notePlaces();
    assertThat(members).as("members keep their identity").allMatch(node -> node.place() >= 0);
    int shown = latestShown(name);
    for (Update update : updates) {
      for (SimulatedNode node : seated()) {
        if (update.name().equals(name) && update.acknowledged().contains(node)) {
          assertThat(latestShown(name, node))
              .as("the update of %s that a disk shows", name)
              .isGreaterThanOrEqualTo(update.number());
        }
      }
    }
    int got = read(name, store.nodes);
    if (hasTwoDisksInOnePlace()) {
      return false; // A reader uses one of the two.
    }
    Update latest = shown == 0 ? null : updates.get(shown - 1);
    if (latest == null || latest.data() == null) {
      assertThat(got).as("the deleted %s", name).isEqualTo(NOT_FOUND);
      return false;
    }
    BitSet sound = new BitSet();
    seated().stream().filter(latest.given()::contains).forEach(node -> sound.set(node.place()));
    boolean recoverable = Blocks.spansAll(store.code, sound);
    assertThat(got).as("the get of %s", name).isIn(shown, recoverable ? shown : UNREADABLE);
    return recoverable;
  }

  private int latestShown(String name) {
    return seated().stream().mapToInt(node -> latestShown(name, node)).max().orElse(0);
  }

  private static int latestShown(String name, SimulatedNode node) {
    return node.holdings().stream()
        .filter(holding -> holding.committed() || holding.manifest().isTombstone())
        .map(holding -> holding.manifest())
        .filter(manifest -> manifest.name().equals(name))
        .mapToLong(Manifest::version)
        .mapToInt(version -> (int) (version >>> 32))
        .max()
        .orElse(0);
  }

  private List<SimulatedNode> seated() {
    return store.nodes.stream().filter(node -> node.place() >= 0).toList();
  }

  /** The blocks of a disk that repair has moved to another place are no longer of use. */
  private void notePlaces() {
    for (SimulatedNode node : seated()) {
      Integer before = places.put(node, node.place());
      if (before != null && before != node.place()) {
        damaged(node);
      }
    }
  }

  private static void release(Update update, SimulatedNode node) {
    update.given().remove(node);
    update.acknowledged().remove(node);
  }
}
