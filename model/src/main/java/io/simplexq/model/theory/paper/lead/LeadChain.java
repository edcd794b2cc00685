package io.simplexq.model.theory.paper.lead;

import io.simplexq.model.theory.queue.Mg1;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * The lead chain at one rate. Capping the leads blocks a node that is too far ahead, so each cap
 * gives an upper bound; the cap is raised until the mean settles or the allowance of work runs out.
 *
 * @param state the solution at the highest cap reached, or empty if no cap carries the rate
 * @param settled whether that is the answer with no cap, to 0.1 %
 */
public record LeadChain(Optional<SteadyState> state, boolean settled) {
  /** Well inside what counts as settled, as the error is only estimated. */
  private static final double TARGET_ERROR = 2e-5;

  /** Whether there are few enough phases to improve on split-merge, which is a cap of 1. */
  public static boolean isTractable(ServiceRates rates) {
    return CapSequence.fits(rates, 2);
  }

  /** The highest stable rate, if it settles. */
  public static OptionalDouble capacity(ServiceRates rates) {
    return CapSequence.of(rates).capacity();
  }

  public static LeadChain solve(ServiceRates rates, double rate) {
    CapSequence ladder = CapSequence.of(rates);
    if (!Mg1.isStable(rate / ladder.capacity().orElse(Double.POSITIVE_INFINITY))) {
      return new LeadChain(Optional.empty(), true);
    }
    WorkBudget effort = new WorkBudget(rates, 40_000_000);
    ConvergenceEstimate trend = new ConvergenceEstimate();
    Optional<Levels> best = Optional.empty();
    for (int i = 0; ; i++) {
      boolean closeEnough = trend.error() <= TARGET_ERROR;
      if (closeEnough || effort.isSpent() || ladder.rung(i).isEmpty()) {
        break;
      }
      Optional<Levels> next =
          Levels.solve(ladder.rung(i).orElseThrow(), rate, best.orElse(null), effort);
      if (next.isPresent()) {
        best = next;
        // Near a cap's capacity the mean has a pole, but its reciprocal still moves geometrically.
        trend.add(1 / new SteadyState(next.get()).meanLatency());
      }
    }
    return new LeadChain(best.map(SteadyState::new), trend.error() < ConvergenceEstimate.SETTLED);
  }

  /** The upper bound on the mean latency that one cap gives. */
  public static double meanLatencyAtCap(ServiceRates rates, double rate, int cap) {
    Phases phases = new Phases(rates, cap);
    double[] shares = Arrays.copyOf(new double[] {1}, phases.countAt(cap));
    WorkBudget effort = new WorkBudget(rates, 10_000_000);
    CapSequence.Rung rung =
        new CapSequence.Rung(phases, CapSequence.saturate(phases, shares, effort).orElse(0));
    return new LeadChain(Levels.solve(rung, rate, null, effort).map(SteadyState::new), false)
        .meanLatency();
  }

  public double meanLatency() {
    return state.map(SteadyState::meanLatency).orElse(Double.POSITIVE_INFINITY);
  }
}
