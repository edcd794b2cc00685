package io.simplexq.engine.stats;

import io.simplexq.engine.dispatch.Outcome;
import io.simplexq.engine.dispatch.Request;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;

/** Matches each measured request with its simulated twin. Either may end first. Not thread-safe. */
public final class RequestPairs {
  private final Map<Long, Request> unmatched = new HashMap<>();
  private final BiConsumer<Request, Request> sink;

  /** The sink gets the measured and the simulated request, if both completed. */
  public RequestPairs(BiConsumer<Request, Request> sink) {
    this.sink = sink;
  }

  public void measured(Request request) {
    twinOf(request).ifPresent(simulated -> sink.accept(request, simulated));
  }

  public void simulated(Request request) {
    twinOf(request).ifPresent(measured -> sink.accept(measured, request));
  }

  private Optional<Request> twinOf(Request request) {
    Request twin = unmatched.remove(request.id());
    if (twin == null) {
      unmatched.put(request.id(), request);
    }
    return Optional.ofNullable(twin)
        .filter(found -> found.outcome() == Outcome.OK && request.outcome() == Outcome.OK);
  }
}
