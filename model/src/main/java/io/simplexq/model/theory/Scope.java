package io.simplexq.model.theory;

import io.simplexq.model.code.Code;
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
record Scope(Set<Policy> policies, Set<Class<? extends Code>> codes) implements Predicate<Query> {
  static Scope simplex(Policy... policies) {
    return new Scope(Set.of(policies), Set.of(SimplexCode.class));
  }

  static Scope replication(Policy... policies) {
    return new Scope(Set.of(policies), Set.of(ReplicationCode.class));
  }

  /** For a formula that reaches beyond the paper's system, and lists its other needs itself. */
  static Predicate<Query> rules(ReadRule.Family... families) {
    return query -> List.of(families).contains(query.rule().family());
  }

  /** For a formula that takes a code as its recovery sets, whatever they are. */
  static Scope anyCode(Policy... policies) {
    return new Scope(Set.of(policies), Set.of(Code.class));
  }

  @Override
  public boolean test(Query query) {
    Policy policy = query.policy();
    return policy != null
        && policies.contains(policy)
        && codes.stream().anyMatch(family -> family.isInstance(query.system().code()));
  }
}
