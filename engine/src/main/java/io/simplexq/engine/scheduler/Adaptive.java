package io.simplexq.engine.scheduler;

import io.simplexq.engine.dispatch.Dispatcher;
import io.simplexq.engine.dispatch.ReadRequest;
import io.simplexq.engine.dispatch.Scheduler;
import io.simplexq.model.text.Times;

/**
 * Replicates to all below the {@link Crossover}, the total rate at which select-one becomes the
 * faster, and selects one above it. It tells the two apart from the arrivals alone, by a CUSUM
 * test:
 *
 * <pre>evidence = max(0, evidence ± (1 − crossover · gap))</pre>
 *
 * <p>Evidence counts the arrivals in excess of the crossover rate (or short of it). So a surge is
 * answered within a hundred or so requests, while at the crossover itself, where the choice hardly
 * matters, a switch comes about once in {@code ENOUGH²} requests.
 */
final class Adaptive implements Scheduler {
  private static final double ENOUGH = 64;

  private final Scheduler replicateToAll = new ReplicateToAll();
  private final Scheduler selectOne = new SelectOne();
  private final double crossoverRate;
  private boolean replicating = true;
  private double evidence;
  private long lastArrivalNanos;

  Adaptive(double crossoverRate) {
    this.crossoverRate = crossoverRate;
  }

  @Override
  public void dispatch(ReadRequest request, long nowNanos, Dispatcher sets) {
    if (!request.isResent()) {
      observe(nowNanos);
    }
    (replicating ? replicateToAll : selectOne).dispatch(request, nowNanos, sets);
  }

  @Override
  public void takeOver(Scheduler previous) {
    if (previous instanceof Adaptive same) {
      replicating = same.replicating;
      evidence = same.evidence;
      lastArrivalNanos = same.lastArrivalNanos;
    }
  }

  private void observe(long arrivalNanos) {
    double excess = 1 - crossoverRate * Times.toSeconds(arrivalNanos - lastArrivalNanos);
    lastArrivalNanos = arrivalNanos;
    evidence = Math.max(0, evidence + (replicating ? excess : -excess));
    if (evidence > ENOUGH) {
      replicating = !replicating;
      evidence = 0;
    }
  }
}
