package io.simplexq.model.theory;

import io.simplexq.model.distribution.Distribution;
import io.simplexq.model.system.Kind;
import io.simplexq.model.theory.lead.SteadyState;
import io.simplexq.model.theory.queue.QuadratureGrid;
import io.simplexq.model.theory.queue.RandomTime;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

/** How hot requests start and who completes them, where that is known exactly. */
final class WinShares {
  private WinShares() {}

  static OptionalDouble systematicWins(Query hot) {
    if (Models.SYSTEMATIC.test(hot)) {
      return OptionalDouble.of(1);
    }
    if (Models.SELECTING.test(hot)) {
      return OptionalDouble.of(hot.selectOne().weights()[0]);
    }
    boolean freshRace =
        Models.COPIES.test(hot)
            || (Models.FAIR_HOT.test(hot) && !hot.hasColdTraffic())
            || (Models.TO_ALL.test(hot) && Models.splitMergeKind(hot) == Kind.EXACT);
    return freshRace
        ? OptionalDouble.of(winsOfFreshRace(hot.hotSets()))
        : exactChain(hot).stream().mapToDouble(SteadyState::systematicWins).findAny();
  }

  static List<Double> startTypes(Query hot) {
    return exactChain(hot).map(SteadyState::startTypes).orElse(List.of());
  }

  static Optional<SteadyState> exactChain(Query hot) {
    boolean exact =
        Models.LEAD_CHAIN.test(hot)
            && !hot.hasColdTraffic()
            && Models.leadChainKind(hot) == Kind.EXACT;
    return exact ? hot.leadChain().state() : Optional.empty();
  }

  /** A tie goes to the systematic node. */
  private static double winsOfFreshRace(List<List<Distribution>> sets) {
    RandomTime others = RandomTime.race(sets.subList(1, sets.size()));
    double[] wins =
        QuadratureGrid.over(RandomTime.race(sets).parts())
            .partialMeans(sets.get(0).get(0), seconds -> others.tailAt(Math.nextDown(seconds)));
    return Math.min(1, wins[wins.length - 1]);
  }
}
