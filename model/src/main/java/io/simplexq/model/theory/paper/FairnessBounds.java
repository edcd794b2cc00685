package io.simplexq.model.theory.paper;

import io.simplexq.model.code.Code;
import io.simplexq.model.deployment.RecoverySet;
import io.simplexq.model.distribution.Distribution;
import io.simplexq.model.theory.query.Estimate;
import io.simplexq.model.theory.query.Query;
import io.simplexq.model.theory.queue.Mg1;
import java.util.Arrays;
import java.util.List;

/** Hot reads under fairness-first, with the cold symbols' nodes never busy, or always. */
public final class FairnessBounds {
  private FairnessBounds() {}

  public static Estimate lower(Query query) {
    return Estimate.of(coldIdle(query));
  }

  public static Estimate upper(Query query) {
    return Estimate.of(coldBusy(query));
  }

  public static Mg1 coldIdle(Query query) {
    return query.queue(query.hotSets(), query.system().hotRate());
  }

  public static Mg1 coldBusy(Query query) {
    return query.queue(privateSets(query), query.system().hotRate());
  }

  /** The hot symbol's recovery sets that hold no cold symbol's systematic node. */
  static List<List<Distribution>> privateSets(Query query) {
    List<Integer> coldNodes = coldNodes(query);
    return Arrays.stream(query.system().code().recoverySets(query.system().hotSymbol()))
        .filter(set -> Arrays.stream(set).noneMatch(coldNodes::contains))
        .map(query::services)
        .toList();
  }

  static List<Integer> coldNodes(Query query) {
    Code code = query.system().code();
    return query.cold().symbols().stream()
        .map(symbol -> RecoverySet.systematicPlace(code, symbol))
        .toList();
  }
}
