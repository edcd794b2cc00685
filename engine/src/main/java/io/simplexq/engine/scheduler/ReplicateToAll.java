package io.simplexq.engine.scheduler;

import io.simplexq.engine.dispatch.Dispatcher;
import io.simplexq.engine.dispatch.ReadRequest;
import io.simplexq.engine.dispatch.Scheduler;

/** Sends every request to all its recovery sets. The first to finish wins. */
final class ReplicateToAll implements Scheduler {
  @Override
  public void dispatch(ReadRequest request, long nowNanos, Dispatcher sets) {
    sets.sendAll(request, nowNanos);
  }
}
