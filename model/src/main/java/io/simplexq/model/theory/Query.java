package io.simplexq.model.theory;

import io.simplexq.model.distribution.Distribution;
import io.simplexq.model.distribution.Exponential;
import io.simplexq.model.system.Policy;
import io.simplexq.model.system.StorageSystem;
import io.simplexq.model.theory.lead.LeadChain;
import io.simplexq.model.theory.lead.ServiceRates;
import io.simplexq.model.theory.queue.Mg1;
import io.simplexq.model.theory.queue.RandomTime;
import io.simplexq.model.theory.select.SelectOneModel;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The hot or the cold reads of one system under one policy: what a model is asked about. */
record Query(Policy policy, StorageSystem system, boolean isHot, ResultCache cache) {
  static Query hot(Policy policy, StorageSystem system) {
    return new Query(policy, system, true, new ResultCache());
  }

  Query cold() {
    return new Query(policy, system, false, cache);
  }

  /** The symbols that these reads ask for, in equal shares. */
  List<Integer> symbols() {
    return IntStream.range(0, system.code().symbols())
        .filter(symbol -> (symbol == system.hotSymbol()) == isHot)
        .boxed()
        .toList();
  }

  /** The service distributions of each of a symbol's recovery sets, the systematic node first. */
  List<List<Distribution>> sets(int symbol) {
    return Arrays.stream(system.code().recoverySets(symbol)).map(this::services).toList();
  }

  List<List<Distribution>> hotSets() {
    return sets(system.hotSymbol());
  }

  List<Distribution> services(int[] nodes) {
    return Arrays.stream(nodes).mapToObj(system.services()::get).toList();
  }

  /** The time of a read that has all its recovery sets to itself. */
  RandomTime race(int symbol) {
    return RandomTime.race(sets(symbol));
  }

  boolean hasColdTraffic() {
    return system.totalColdRate() > 0;
  }

  boolean hasOneGroup() {
    return system.code().availability() == 1;
  }

  boolean hasEqualNodes() {
    return system.services().stream().allMatch(system.services().get(0)::equals);
  }

  boolean isExponential() {
    return system.services().stream().allMatch(Exponential.class::isInstance);
  }

  /** Whether each node always takes the same time. */
  boolean isDeterministic() {
    return system.services().stream()
        .allMatch(service -> service.tail(service.inverseTail(Math.nextDown(1.0))) == 0);
  }

  /** Whether every request meets the same nodes, so that all can be taken for hot ones. */
  boolean isOneStream() {
    return !hasColdTraffic() || hasEqualNodes();
  }

  ServiceRates rates() {
    return ServiceRates.of(hotSets());
  }

  LeadChain leadChain() {
    return cache.once(
        "lead chain", LeadChain.class, () -> LeadChain.solve(rates(), system.totalRate()));
  }

  StartTypes startTypes() {
    return cache.once("start types", StartTypes.class, () -> StartTypes.of(hotSets()));
  }

  SelectOneModel selectOne() {
    return cache.once("select-one", SelectOneModel.class, () -> new SelectOneModel(system));
  }

  /** The M/G/1 queue in which each read is a race between some sets. */
  Mg1 queue(List<List<Distribution>> sets, double rate) {
    return cache.once(
        List.of(sets, rate),
        Mg1.class,
        () ->
            sets.size() == 1 && sets.get(0).size() == 1
                ? new Mg1(sets.get(0).get(0), rate)
                : new Mg1(RandomTime.race(sets), rate));
  }
}
