package io.simplexq.model.theory.paper.lead;

/** An allowance of work, counted in states visited, so that results do not depend on the clock. */
final class WorkBudget {
  private long left;

  /** A code with more than three recovery groups gets four times as much. */
  WorkBudget(ServiceRates rates, long visitsForSmallCodes) {
    left = visitsForSmallCodes * (rates.groups().size() <= 3 ? 1 : 4);
  }

  /** Takes some of the allowance, and says whether there was enough. */
  boolean spend(long visits) {
    left -= visits;
    return !isSpent();
  }

  boolean isSpent() {
    return left < 0;
  }
}
