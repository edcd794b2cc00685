package io.simplexq.model.theory;

import io.simplexq.model.code.Code;
import io.simplexq.model.code.LocalReconstructionCode;
import io.simplexq.model.code.ReedSolomonCode;
import io.simplexq.model.code.ReplicationCode;
import io.simplexq.model.code.SimplexCode;
import io.simplexq.model.deployment.ReadRule;
import io.simplexq.model.system.Policy;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/**
 * The systems that a formula was derived for: these policies on these families of codes, in the
 * paper's system. Whatever is not listed gets no prediction from it.
 */
record ModelScope(Set<Policy> policies, Set<Class<? extends Code>> codes)
    implements Predicate<Query> {
  static ModelScope simplex(Policy... policies) {
    return new ModelScope(Set.of(policies), Set.of(SimplexCode.class));
  }

  static ModelScope replication(Policy... policies) {
    return new ModelScope(Set.of(policies), Set.of(ReplicationCode.class));
  }

  /** For a formula that reaches beyond the paper's system, and lists its other needs itself. */
  static Predicate<Query> rules(ReadRule.Family... families) {
    return query -> List.of(families).contains(query.rule().family());
  }

  /** The codes whose recovery groups have several nodes, which a read must join. */
  static ModelScope coded(Policy... policies) {
    return new ModelScope(
        Set.of(policies),
        Set.of(SimplexCode.class, ReedSolomonCode.class, LocalReconstructionCode.class));
  }

  static Predicate<Query> codedOrReplicated(Policy... policies) {
    return coded(policies).or(replication(policies));
  }

  @Override
  public boolean test(Query query) {
    Policy policy = query.policy();
    return policy != null
        && policies.contains(policy)
        && codes.stream().anyMatch(family -> family.isInstance(query.system().code()));
  }
}
