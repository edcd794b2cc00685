package io.simplexq.model.theory;

import io.simplexq.model.code.Code;
import io.simplexq.model.code.ReplicationCode;
import io.simplexq.model.code.SimplexCode;
import io.simplexq.model.system.Policy;
import java.util.Set;
import java.util.function.Predicate;

/**
 * The systems that a formula was derived for: these policies on these families of codes. Whatever
 * is not listed gets no prediction from it.
 */
record Scope(Set<Policy> policies, Set<Class<? extends Code>> codes) implements Predicate<Query> {
  static Scope simplex(Policy... policies) {
    return new Scope(Set.of(policies), Set.of(SimplexCode.class));
  }

  static Scope replication(Policy... policies) {
    return new Scope(Set.of(policies), Set.of(ReplicationCode.class));
  }

  /** For a policy under which the code makes no difference. */
  static Scope anyCode(Policy... policies) {
    return new Scope(Set.of(policies), Set.of(Code.class));
  }

  @Override
  public boolean test(Query query) {
    return policies.contains(query.policy())
        && codes.stream().anyMatch(family -> family.isInstance(query.system().code()));
  }
}
