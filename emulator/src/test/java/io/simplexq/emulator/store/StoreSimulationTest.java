package io.simplexq.emulator.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.simplexq.emulator.failure.FailureException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Seeded histories of puts, deletes and repairs, among crashes, power cuts, damage and swapped
 * disks, checked after each step against a {@link DurabilityModel}. {@code -Dhistories=N} runs N
 * times as many.
 */
class StoreSimulationTest {
  private static final List<String> NAMES = List.of("x", "y");
  private static final int STEPS = 60;

  @Tag("long")
  @ParameterizedTest
  @CsvSource({
    "simplex:2, 120",
    "'replication:1,3', 30",
    "simplex:3, 10",
    "'rs:3,2', 12",
    "'lrc:4,2,2', 6"
  })
  void noAcknowledgedAndRecoverableDataEverGoes(String code, int histories) {
    long steps = 0;
    long readable = 0;
    for (int seed = 0; seed < histories * Integer.getInteger("histories", 1); seed++) {
      History history = new History(code, seed);
      try {
        for (int step = 0; step < STEPS; step++) {
          history.step();
          steps++;
          readable += NAMES.stream().filter(history.model::check).count();
        }
      } catch (AssertionError | FailureException e) {
        throw new AssertionError(code + ", seed " + seed + ", after " + history.log, e);
      }
    }
    assertThat(readable).as("checks that had data to lose").isGreaterThan(steps / 2);
  }

  private static final class History {
    private final Random random;
    private final SimulatedStore store;
    private final DurabilityModel model;
    private final List<SimulatedNode> shelf = new ArrayList<>();
    private final SimulatedNode foreign;
    private final List<String> log = new ArrayList<>();

    History(String code, long seed) {
      random = new Random(new Random(seed).nextLong());
      store = new SimulatedStore(code);
      model = new DurabilityModel(store);
      SimulatedStore other = new SimulatedStore(code);
      other.put("x", new byte[20]);
      foreign = pick(other.nodes);
      foreign.loseIdentity();
      shelf.add(foreign);
      assertThat(put()).isTrue();
    }

    void step() {
      int index = random.nextInt(store.nodes.size());
      switch (random.nextInt(16)) {
        case 0, 1 -> withFault(this::put);
        case 2 -> withFault(this::delete);
        case 3, 4 -> withFault(this::repair);
        case 5, 6 -> repairKeepsReadableDataReadable();
        case 7, 8 -> put();
        case 9 -> delete();
        case 10 -> overlap();
        case 11, 12 -> cutPower();
        case 13 -> damage(index);
        case 14 -> swapDisk(index);
        default -> unsettle(index);
      }
      assertThat(foreign.place()).as("the place of a foreign disk").isNegative();
    }

    private boolean put() {
      byte[] data = new byte[8 + random.nextInt(40)];
      random.nextBytes(data);
      DurabilityModel.Update update = model.begin(pick(NAMES), data);
      return update(update, "put", () -> store.put(update.name(), data));
    }

    private boolean delete() {
      DurabilityModel.Update update = model.begin(pick(NAMES), null);
      return update(update, "delete", () -> store.delete(update.name()));
    }

    private boolean update(DurabilityModel.Update update, String what, Runnable command) {
      boolean done = attempt(what + " " + update.name() + update.number(), command);
      if (done) {
        model.acknowledge(update);
      }
      return done;
    }

    private void repair() {
      long updatesBefore = store.seconds;
      List<String> failures = new ArrayList<>();
      if (attempt("repair", () -> failures.addAll(store.repair().failures()))
          && failures.isEmpty()
          && store.seconds == updatesBefore) {
        model.acknowledgeRepair(NAMES);
      }
    }

    private boolean attempt(String what, Runnable command) {
      log.add(what);
      try {
        command.run();
        return true;
      } catch (FailureException e) {
        log.add("failed");
        return false;
      }
    }

    /**
     * Whatever some of the disks gave before a repair, they give afterwards, or something later.
     */
    private void repairKeepsReadableDataReadable() {
      List<SimulatedNode> some = new ArrayList<>(store.nodes);
      some.remove(pick(some));
      List<Integer> before = NAMES.stream().map(name -> model.read(name, some)).toList();
      // A disk that moves to another place is of use with other disks than before.
      List<SimulatedNode> readers = model.hasTwoDisksInOnePlace() ? store.nodes : some;
      repair();
      for (String name : NAMES) {
        int earlier = before.get(NAMES.indexOf(name));
        int later = Math.max(model.read(name, some), model.read(name, readers));
        if (earlier > 0
            && !(later == DurabilityModel.NOT_FOUND && model.isDeletedAfter(name, earlier))) {
          assertThat(later).as("%s after a repair", name).isGreaterThanOrEqualTo(earlier);
        }
      }
    }

    /**
     * Runs a command during which a node dies or cannot write, connections break, or the client
     * dies.
     */
    private void withFault(Runnable command) {
      SimulatedNode victim = pick(store.nodes);
      int fault = random.nextInt(7);
      log.add("fault " + fault + " at " + store.nodes.indexOf(victim));
      switch (fault) {
        case 0 -> victim.disk.fillUp();
        case 1 -> victim.disk.makeReadOnly();
        case 2 -> store.intercepting(dyingClient());
        case 3 -> victim.disk.crashAfter(random.nextInt(12));
        case 4 -> store.intercepting(breakingConnections());
        default -> store.nodes.forEach(node -> node.disk.crashAfter(random.nextInt(16)));
      }
      command.run();
      if (fault == 0) {
        model.wasFull(victim);
      }
      store.nodes.forEach(SimulatedNode::restart);
      if (random.nextInt(3) == 0) {
        repair(); // It finds changes that are in the cache, and not yet on the disk.
      }
      if (random.nextBoolean()) {
        cutPower();
      }
    }

    /** One command runs, or is cut short, between two calls of another. One of them is a repair. */
    private void overlap() {
      int kind = random.nextInt(4);
      Runnable inner = kind == 0 ? this::put : kind == 1 ? this::delete : this::repair;
      AtomicInteger calls = new AtomicInteger(random.nextInt(8 * store.nodes.size()));
      log.add("overlap");
      store.intercepting(
          (node, call) -> {
            if (calls.getAndDecrement() == 0) {
              store.intercepting(random.nextBoolean() ? dyingClient() : SimulatedStore.NONE);
              inner.run();
            }
            return SimulatedStore.AT_ONCE;
          });
      if (kind == 3) {
        put();
      } else {
        repair();
      }
    }

    private SimulatedStore.Interceptor dyingClient() {
      AtomicInteger calls = new AtomicInteger(random.nextInt(8 * store.nodes.size()));
      return (node, call) -> {
        if (calls.getAndDecrement() <= 0) {
          throw new FailureException("the client died");
        }
        return SimulatedStore.AT_ONCE;
      };
    }

    private SimulatedStore.Interceptor breakingConnections() {
      List<CompletableFuture<?>> cuts = List.of(SimulatedStore.CUT_CALL, SimulatedStore.CUT_ANSWER);
      return (node, call) -> random.nextInt(12) == 0 ? pick(cuts) : SimulatedStore.AT_ONCE;
    }

    private void cutPower() {
      log.add("power cut");
      store.nodes.forEach(node -> node.losePower(random));
    }

    private void damage(int index) {
      SimulatedNode node = store.node(index);
      if (node != foreign && !node.files(".blocks").isEmpty()) {
        log.add("damage " + index);
        node.damage(pick(node.files(".blocks")), random.nextInt(3) == 0 ? -1 : 0);
        model.damaged(node);
      }
    }

    /** Another node keeps its identity, or the next put would make a second cluster. */
    private boolean isSpare(int index) {
      return store.nodes.stream().anyMatch(node -> node != store.node(index) && node.place() >= 0);
    }

    private void swapDisk(int index) {
      if (isSpare(index)) {
        log.add("swap " + index);
        SimulatedNode other = random.nextBoolean() ? new SimulatedNode() : pick(shelf);
        shelf.remove(other);
        store.node(index).losePower(random);
        shelf.add(store.nodes.set(index, other));
      }
    }

    /** Takes a node's identity, or replaces the nodes that have none, as an operator would. */
    private void unsettle(int index) {
      if (store.nodes.stream().anyMatch(node -> node.place() < 0)) {
        log.add("replace strangers");
        store.nodes.replaceAll(node -> node.place() < 0 ? new SimulatedNode() : node);
        shelf.add(new SimulatedNode());
      } else if (isSpare(index)) {
        log.add("lose identity " + index);
        store.node(index).loseIdentity();
        model.lostIdentity(store.node(index));
      }
    }

    private <T> T pick(List<T> items) {
      return items.get(random.nextInt(items.size()));
    }
  }
}
