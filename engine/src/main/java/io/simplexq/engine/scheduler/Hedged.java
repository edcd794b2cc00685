package io.simplexq.engine.scheduler;

import io.simplexq.engine.dispatch.Dispatcher;
import io.simplexq.engine.dispatch.Request;
import io.simplexq.engine.dispatch.Scheduler;

/**
 * Reads from the systematic node and, if that takes longer than the delay, one random group too.
 */
record Hedged(long delayNanos) implements Scheduler {
  @Override
  public void dispatch(Request request, long nowNanos, Dispatcher sets) {
    sets.send(request, SystematicOnly.choose(request, sets), nowNanos);
    if (!request.isResent()) {
      sets.remind(request, nowNanos + delayNanos);
    }
  }

  @Override
  public void reminded(Request request, long atNanos, Dispatcher sets) {
    int first = SystematicOnly.choose(request, sets);
    int second = SelectOne.draw(request, sets, set -> set == first ? 0 : 1);
    if (second >= 0) {
      sets.send(request, second, atNanos);
    }
  }
}
