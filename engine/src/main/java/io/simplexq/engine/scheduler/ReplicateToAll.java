package io.simplexq.engine.scheduler;

import io.simplexq.engine.dispatch.Dispatcher;
import io.simplexq.engine.dispatch.Request;
import io.simplexq.engine.dispatch.Scheduler;

/** Sends every request to all its recovery sets. The first to finish wins. */
final class ReplicateToAll implements Scheduler {
  @Override
  public void dispatch(Request request, long nowNanos, Dispatcher sets) {
    for (int set = 0; set < request.setCount(); set++) {
      if (sets.isUsable(request, set)) {
        sets.sendAll(request, set, nowNanos);
      }
    }
  }
}
