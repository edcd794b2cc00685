package io.simplexq.engine.sim;

import io.simplexq.engine.dispatch.Setting;
import io.simplexq.engine.experiment.Capacity;
import io.simplexq.engine.scheduler.SchedulerSpec;
import io.simplexq.model.deployment.RequestClass;
import io.simplexq.model.system.Policy;
import io.simplexq.model.system.StorageSystem;
import io.simplexq.model.theory.Theory;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds capacities: from theory where it is exact, and otherwise by {@link Saturation}. */
public final class Capacities {
  private final List<Integer> downNodes;
  private final long cancelDelayNanos;
  private final Map<List<Object>, Capacity> known = new ConcurrentHashMap<>();

  /** For a cluster with every node up, in which cancellation is free. */
  public Capacities() {
    this(List.of(), 0);
  }

  public Capacities(List<Integer> downNodes, long cancelDelayNanos) {
    this.downNodes = List.copyOf(downNodes);
    this.cancelDelayNanos = cancelDelayNanos;
  }

  public Setting setting(SchedulerSpec scheduler, StorageSystem system) {
    return scheduler.on(system, other -> of(other).hotRate());
  }

  /** Thread-safe. The setting's own hot rate does not matter. */
  public Capacity of(Setting setting) {
    return known.computeIfAbsent(
        List.of(setting.scheduler(), setting.system().withHotRate(0)), key -> find(setting));
  }

  private Capacity find(Setting setting) {
    Policy policy = setting.policy();
    StorageSystem system = setting.system();
    Optional<Boolean> coldStable = Optional.empty();
    if (policy != null
        && downNodes.isEmpty()
        && (cancelDelayNanos == 0 || !setting.cancelsCopies())) {
      coldStable = Theory.coldStable(policy, system);
      OptionalDouble exact = Theory.capacity(policy, system);
      if (exact.isPresent()) {
        return new Capacity(exact.getAsDouble(), false, !coldStable.orElse(true));
      }
    }
    if (system.services().stream().allMatch(service -> service.mean() == 0)) {
      return new Capacity(Double.POSITIVE_INFINITY, false, false);
    }
    double coldRate = system.totalColdRate();
    if (coldRate == 0
        || coldStable.orElseGet(
            () -> saturate(setting, RequestClass.COLD, downNodes, 0) > coldRate)) {
      return new Capacity(saturate(setting, RequestClass.HOT, downNodes, coldRate), true, false);
    }
    // A hot queue of its own outlives the cold ones: to it, their nodes might as well be down.
    double hotRate =
        setting.keepsClassesApart(downNodes)
            ? saturate(setting, RequestClass.HOT, withColdNodes(system), 0)
            : 0;
    return new Capacity(hotRate, true, true);
  }

  private List<Integer> withColdNodes(StorageSystem system) {
    Stream<Integer> coldNodes =
        IntStream.range(0, system.code().symbols())
            .filter(symbol -> symbol != system.hotSymbol())
            .mapToObj(symbol -> system.code().recoverySets(symbol)[0][0]);
    return Stream.concat(downNodes.stream(), coldNodes).toList();
  }

  private double saturate(Setting setting, RequestClass type, List<Integer> down, double coldRate) {
    return new Saturation(setting, type, down, cancelDelayNanos).servedRate(coldRate);
  }
}
