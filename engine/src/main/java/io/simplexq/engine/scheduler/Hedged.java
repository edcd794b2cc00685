package io.simplexq.engine.scheduler;

import io.simplexq.engine.dispatch.Dispatcher;
import io.simplexq.engine.dispatch.Outcome;
import io.simplexq.engine.dispatch.Request;
import io.simplexq.engine.dispatch.Scheduler;
import org.jspecify.annotations.Nullable;

/**
 * Reads as {@link SystematicOnly} does. If that takes longer than a delay, it adds one random set,
 * or for a stripe one random node.
 */
final class Hedged implements Scheduler {
  private final Scheduler first = new SystematicOnly();
  private final long fixedDelayNanos;
  private @Nullable RecentPercentile recent;

  /** Hedges after a fixed delay. */
  Hedged(long delayNanos) {
    this.fixedDelayNanos = delayNanos;
  }

  /** Hedges after a percentile of the recent latencies. */
  Hedged(RecentPercentile recent) {
    this.fixedDelayNanos = 0;
    this.recent = recent;
  }

  @Override
  public void dispatch(Request request, long nowNanos, Dispatcher sets) {
    first.dispatch(request, nowNanos, sets);
    if (!request.isResent()) {
      sets.remind(request, nowNanos + (recent == null ? fixedDelayNanos : recent.nanos()));
    }
  }

  @Override
  public void reminded(Request request, long atNanos, Dispatcher sets) {
    int used = SystematicOnly.choose(request, sets);
    int other = SelectOne.draw(request, sets, set -> set == used ? 0 : 1);
    if (request.readsStripe()) {
      sets.hedge(request, 0, atNanos, 1);
    } else if (other >= 0) {
      sets.hedge(request, other, atNanos, 0);
    }
  }

  @Override
  public void ended(Request request, long atNanos, Dispatcher sets) {
    if (recent != null && request.outcome() == Outcome.OK) {
      recent.add(atNanos - request.arrivalNanos());
    }
  }

  @Override
  public void takeOver(Scheduler previous) {
    if (recent != null
        && previous instanceof Hedged same
        && same.recent != null
        && same.recent.share == recent.share) {
      recent = same.recent;
    }
  }
}
