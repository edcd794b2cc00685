package io.simplexq.engine.scheduler;

import io.simplexq.engine.dispatch.Dispatcher;
import io.simplexq.engine.dispatch.Outcome;
import io.simplexq.engine.dispatch.ReadRequest;
import io.simplexq.engine.dispatch.Scheduler;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * Reads as {@link SystematicOnly} does. If that takes longer than a delay, it adds one random set,
 * or for a stripe one random node.
 *
 * <p>A <em>budget</em> caps the share of requests that are hedged: each arrival earns that share of
 * a hedge, and savings older than {@link #BUDGET_REQUESTS} arrivals lapse.
 */
final class Hedged implements Scheduler {
  private static final int BUDGET_REQUESTS = 1000;

  private final Scheduler first = new SystematicOnly();
  private final long fixedDelayNanos;
  private final double budget;
  private @Nullable RecentPercentile recent;
  private double savedHedges;

  /** Hedges after a fixed delay. A budget of 1 is no limit. */
  Hedged(long delayNanos, double budget) {
    this.fixedDelayNanos = delayNanos;
    this.budget = budget;
  }

  /** Hedges after a percentile of the recent latencies. */
  Hedged(RecentPercentile recent, double budget) {
    this(0, budget);
    this.recent = recent;
  }

  @Override
  public void dispatch(ReadRequest request, long nowNanos, Dispatcher sets) {
    first.dispatch(request, nowNanos, sets);
    if (!request.isResent()) {
      savedHedges = Math.min(savedHedges + budget, Math.max(1, budget * BUDGET_REQUESTS));
      sets.remind(request, nowNanos + (recent == null ? fixedDelayNanos : recent.nanos()));
    }
  }

  @Override
  public void reminded(ReadRequest request, long atNanos, Dispatcher sets) {
    if (budget == 1 || savedHedges >= 1) {
      savedHedges--;
      hedge(request, atNanos, sets);
    }
  }

  @Override
  public void ended(ReadRequest request, long atNanos, Dispatcher sets) {
    if (recent != null && request.outcome() == Outcome.OK) {
      recent.add(atNanos - request.arrivalNanos());
    }
  }

  @Override
  public void takeOver(Scheduler previous) {
    if (previous instanceof Hedged same) {
      savedHedges = Math.max(0, same.savedHedges);
      if (recent != null && same.recent != null && same.recent.share == recent.share) {
        recent = same.recent;
      }
    }
  }

  @Override
  public Scheduler whenSaturated() {
    return recent == null ? this : new HedgeOldest(Math.min(budget, 1 - recent.share));
  }

  private static void hedge(ReadRequest request, long atNanos, Dispatcher sets) {
    int used = SystematicOnly.choose(request, sets);
    int other = SelectOne.draw(request, sets, set -> set == used ? 0 : 1);
    if (request.isForStripe()) {
      sets.hedge(request, 0, atNanos, 1);
    } else if (other >= 0) {
      sets.hedge(request, other, atNanos, 0);
    }
  }

  /**
   * A percentile creeps up until only its share of the requests, the oldest, are hedged. That can
   * take millions of them.
   */
  private final class HedgeOldest implements Scheduler {
    private final double share;
    private final Deque<ReadRequest> unhedged = new ArrayDeque<>();

    HedgeOldest(double share) {
      this.share = share;
    }

    @Override
    public void dispatch(ReadRequest request, long nowNanos, Dispatcher sets) {
      first.dispatch(request, nowNanos, sets);
      unhedged.add(request);
      savedHedges += share;
      while (savedHedges >= 1 && !unhedged.isEmpty()) {
        ReadRequest oldest = unhedged.remove();
        if (oldest.isOpen()) {
          savedHedges--;
          hedge(oldest, nowNanos, sets);
        }
      }
    }
  }
}
