package io.simplexq.model.theory.paper.lead;

import io.simplexq.model.distribution.Distribution;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * The service rates, a second, of one symbol's nodes.
 *
 * @param systematic the paper's γ
 * @param groups in any order; equal ones are put side by side
 */
public record ServiceRates(double systematic, List<Group> groups) {
  /** The rates of a recovery group's two nodes: the paper's α and β, the faster first. */
  public record Group(double fast, double slow) {
    public boolean isEven() {
      return fast == slow;
    }
  }

  public ServiceRates {
    groups =
        groups.stream()
            .sorted(Comparator.comparingDouble(Group::fast).thenComparingDouble(Group::slow))
            .toList();
  }

  /** The rates of recovery sets whose nodes are exponential, the systematic node first. */
  public static ServiceRates of(List<List<Distribution>> sets) {
    List<Group> groups = new ArrayList<>();
    for (List<Distribution> pair : sets.subList(1, sets.size())) {
      double one = 1 / pair.get(0).mean();
      double other = 1 / pair.get(1).mean();
      groups.add(new Group(Math.max(one, other), Math.min(one, other)));
    }
    return new ServiceRates(1 / sets.get(0).get(0).mean(), groups);
  }

  /** The rate of all the nodes together. */
  double total() {
    return systematic + groups.stream().mapToDouble(group -> group.fast + group.slow).sum();
  }

  /** How many phases there are when no lead exceeds {@code cap}. */
  double phaseCount(int cap) {
    double count = 1;
    int alike = 0;
    for (int i = 0; i < groups.size(); i++) {
      alike = i > 0 && groups.get(i).equals(groups.get(i - 1)) ? alike + 1 : 1;
      count *= (alike + (groups.get(i).isEven() ? 1.0 : 2.0) * cap) / alike;
    }
    return count;
  }
}
