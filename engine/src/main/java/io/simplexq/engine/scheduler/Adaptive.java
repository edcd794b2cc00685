package io.simplexq.engine.scheduler;

import io.simplexq.engine.dispatch.Dispatcher;
import io.simplexq.engine.dispatch.Request;
import io.simplexq.engine.dispatch.Scheduler;
import io.simplexq.model.system.Moments;
import io.simplexq.model.system.Policy;
import io.simplexq.model.system.Prediction;
import io.simplexq.model.system.StorageSystem;
import io.simplexq.model.text.Times;
import io.simplexq.model.theory.Theory;

/**
 * Replicates to all below the crossover, the total rate at which select-one becomes the faster, and
 * selects one above it. It tells the two apart from the arrivals alone, by a CUSUM test:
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

  /**
   * Finds where the two means cross. Replicate-to-all is taken as an M/G/1 queue whose waiting time
   * is stretched to its true capacity, which is within a few percent there, and quick.
   */
  static double crossoverRate(StorageSystem system, double replicateCapacity) {
    Moments race = Theory.raceMoments(system);
    double coldRate = system.totalColdRate();
    double totalCapacity = replicateCapacity + coldRate;
    if (Theory.capacity(Policy.SELECT_ONE, system).orElse(0) <= replicateCapacity) {
      return replicateCapacity > 0 ? Double.MAX_VALUE : 0;
    }
    double low = 0;
    double high = replicateCapacity;
    for (int step = 0; step < 12; step++) {
      double hotRate = (low + high) / 2;
      double load = (hotRate + coldRate) / totalCapacity;
      double variability = race.secondMoment() / (2 * race.mean() * race.mean());
      double replicated = race.mean() + variability * load / (1 - load) / totalCapacity;
      double selected =
          Theory.predict(Policy.SELECT_ONE, system.withHotRate(hotRate)).hot().stream()
              .mapToDouble(Prediction::mean)
              .findFirst()
              .orElse(Double.POSITIVE_INFINITY);
      if (load < 0.97 && replicated <= selected) {
        low = hotRate;
      } else {
        high = hotRate;
      }
    }
    return low == 0 ? 0 : low + coldRate;
  }

  @Override
  public void dispatch(Request request, long nowNanos, Dispatcher sets) {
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
