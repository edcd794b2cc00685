package io.simplexq.engine.stats;

import io.simplexq.engine.dispatch.Operation;
import io.simplexq.engine.dispatch.Outcome;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;

/**
 * Matches each measured operation with its simulated twin, which has the same random key. Either
 * may end first. Not thread-safe.
 */
public final class TwinPairs {
  private final Map<Long, Operation> unmatched = new HashMap<>();
  private final BiConsumer<Operation, Operation> sink;

  /** The sink gets the measured and the simulated operation, if both completed. */
  public TwinPairs(BiConsumer<Operation, Operation> sink) {
    this.sink = sink;
  }

  public void measured(Operation operation) {
    twinOf(operation).ifPresent(simulated -> sink.accept(operation, simulated));
  }

  public void simulated(Operation operation) {
    twinOf(operation).ifPresent(measured -> sink.accept(measured, operation));
  }

  private Optional<Operation> twinOf(Operation operation) {
    Operation twin = unmatched.remove(operation.arrival().randomKey());
    if (twin == null) {
      unmatched.put(operation.arrival().randomKey(), operation);
    }
    return Optional.ofNullable(twin)
        .filter(found -> found.outcome() == Outcome.OK && operation.outcome() == Outcome.OK);
  }
}
