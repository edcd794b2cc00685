package io.simplexq.model.theory.query;

import io.simplexq.model.code.Code;
import io.simplexq.model.code.LocalReconstructionCode;
import io.simplexq.model.code.ReedSolomonCode;
import io.simplexq.model.code.ReplicationCode;
import io.simplexq.model.code.SimplexCode;
import io.simplexq.model.deployment.ReadRule;
import io.simplexq.model.system.Policy;
import java.util.List;
import java.util.function.Predicate;

/**
 * The systems that a formula was derived for. Whatever is not listed gets no prediction from it.
 */
public final class ModelScope {
  /** The codes whose recovery groups have several nodes, which a read must join. */
  private static final Predicate<Query> CODED =
      codes(SimplexCode.class)
          .or(codes(ReedSolomonCode.class))
          .or(codes(LocalReconstructionCode.class));

  private static final Predicate<Query> REPLICATED = codes(ReplicationCode.class);

  public static final Predicate<Query> TO_ALL =
      paper(Policy.REPLICATE_TO_ALL).and(codes(SimplexCode.class));
  public static final Predicate<Query> ONE_STREAM = TO_ALL.and(Query::isOneStream);
  public static final Predicate<Query> MARKOV = ONE_STREAM.and(Query::isExponential);
  public static final Predicate<Query> ONE_GROUP = MARKOV.and(Query::hasOneGroup);
  public static final Predicate<Query> FAIR_HOT =
      paper(Policy.FAIRNESS_FIRST).and(codes(SimplexCode.class)).and(Query::isHot);
  public static final Predicate<Query> FAIR_COLD =
      paper(Policy.FAIRNESS_FIRST).and(CODED.or(REPLICATED)).and(query -> !query.isHot());
  public static final Predicate<Query> FORKING = paper(Policy.SELECT_ONE).and(CODED);

  /** Plain replication, where each read goes through one queue. */
  public static final Predicate<Query> COPIES =
      paper(Policy.REPLICATE_TO_ALL)
          .or(paper(Policy.SELECT_ONE))
          .or(paper(Policy.FAIRNESS_FIRST).and(Query::isHot))
          .and(REPLICATED);

  private ModelScope() {}

  /** For a formula that reaches beyond the paper's system, and lists its other needs itself. */
  public static Predicate<Query> rules(ReadRule.Family... families) {
    return query -> List.of(families).contains(query.rule().family());
  }

  private static Predicate<Query> paper(Policy policy) {
    return query -> query.policy() == policy;
  }

  private static Predicate<Query> codes(Class<? extends Code> family) {
    return query -> family.isInstance(query.system().code());
  }
}
