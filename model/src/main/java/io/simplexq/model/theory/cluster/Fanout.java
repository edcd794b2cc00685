package io.simplexq.model.theory.cluster;

import io.simplexq.model.code.Code;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.deployment.ReadKind;
import io.simplexq.model.deployment.ReadRule;
import io.simplexq.model.deployment.RecoverySet;
import io.simplexq.model.system.StorageSystem;
import io.simplexq.model.theory.queue.Quorum;
import io.simplexq.model.theory.stripe.SpanningReplies;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/**
 * One way in which a scheduler sends a request to equal nodes.
 *
 * @param share of the requests
 * @param copies those sent at once
 * @param hedges those sent after the hedge's delay
 * @param unmet the chance that the request is not complete, from the chances that one of the copies
 *     and one of the hedges have not replied. It is a polynomial
 */
record Fanout(double share, int copies, int hedges, DoubleBinaryOperator unmet) {
  private static final double STEP = 1e-7;

  /**
   * The fan-outs that a rule chooses among, each with its share. It must not look at the queues.
   *
   * @param degradedShare of the block reads, those whose own node is down
   */
  static List<Fanout> of(ReadRule rule, Deployment deployment, double degradedShare) {
    if (deployment.read() == ReadKind.STRIPE) {
      return List.of(ofStripe(rule, deployment.code()));
    }
    List<Fanout> all = new ArrayList<>();
    ofBlock(rule, deployment.stripe()).forEach(way -> all.add(way.scaled(1 - degradedShare)));
    if (degradedShare > 0) {
      all.add(ofDegradedBlock(rule, deployment.code()).scaled(degradedShare));
    }
    return all.stream().filter(fanout -> fanout.share > 0).toList();
  }

  /**
   * How many of the copies, on average, have a request that the others have not completed. The
   * chance of that is linear in each copy's own chance of being pending, so it follows from a
   * derivative of {@code unmet}.
   */
  double wantedCopies(double copyPending, double hedgePending) {
    return wanted(copies, copyPending, pending -> unmet.applyAsDouble(pending, hedgePending));
  }

  double wantedHedges(double copyPending, double hedgePending) {
    return wanted(hedges, hedgePending, pending -> unmet.applyAsDouble(copyPending, pending));
  }

  /** The fewest late replies that hold a request up. Infinite where that is dozens. */
  double fewestLate() {
    double rarer = unmet.applyAsDouble(STEP / 10, STEP / 10);
    return rarer == 0
        ? Double.POSITIVE_INFINITY
        : Math.rint(Math.log10(unmet.applyAsDouble(STEP, STEP) / rarer));
  }

  private Fanout scaled(double factor) {
    return new Fanout(share * factor, copies, hedges, unmet);
  }

  private static double wanted(int count, double pending, DoubleUnaryOperator unmet) {
    double step = STEP * pending + Double.MIN_NORMAL;
    double here = unmet.applyAsDouble(pending);
    double slope = (unmet.applyAsDouble(pending + step) - here) / step;
    return Math.max(0, count * here + (1 - pending) * slope);
  }

  private static List<Fanout> ofBlock(ReadRule rule, StorageSystem system) {
    int groups = system.code().availability();
    if (groups == 0) {
      return List.of(race(1, 1, 0, Quorum.of(1, 1)));
    }
    // A code's groups all have one shape.
    RecoverySet group = RecoverySet.of(system.code(), 0).get(1);
    Quorum chosen = Quorum.of(group.needed(), group.needed());
    return switch (rule.family()) {
      case REPLICATE_TO_ALL ->
          List.of(race(1, 1, groups, Quorum.of(group.needed(), group.places().length)));
      case SYSTEMATIC_ONLY -> List.of(race(1, 1, 0, chosen));
      case SELECT_ONE -> {
        double total = system.weights().stream().mapToDouble(Double::doubleValue).sum();
        double direct = system.weights().get(0) / total;
        yield List.of(race(direct, 1, 0, chosen), race(1 - direct, 0, 1, chosen));
      }
      case EXTRA -> {
        int sets = 1 + Math.min(groups, (int) rule.parameter());
        double direct = sets / (groups + 1.0);
        yield List.of(race(direct, 1, sets - 1, chosen), race(1 - direct, 0, sets, chosen));
      }
      case HEDGED ->
          List.of(new Fanout(1, 1, chosen.copies(), (copy, hedge) -> copy * chosen.unmet(hedge)));
      case FAIRNESS_FIRST, CEPH_FAST_READ -> throw new IllegalArgumentException(rule.toString());
    };
  }

  private static Fanout ofDegradedBlock(ReadRule rule, Code code) {
    int groups = code.availability();
    RecoverySet group = RecoverySet.of(code, 0).get(1);
    Quorum chosen = Quorum.of(group.needed(), group.needed());
    if (rule.family() == ReadRule.Family.HEDGED && groups > 1) {
      int copies = chosen.copies();
      return new Fanout(
          1, copies, copies, (copy, hedge) -> chosen.unmet(copy) * chosen.unmet(hedge));
    }
    return switch (rule.family()) {
      case REPLICATE_TO_ALL -> race(1, 0, groups, Quorum.of(group.needed(), group.places().length));
      case EXTRA -> race(1, 0, Math.min(groups, 1 + (int) rule.parameter()), chosen);
      default -> race(1, 0, 1, chosen);
    };
  }

  private static Fanout ofStripe(ReadRule rule, Code code) {
    Quorum data = Quorum.of(code.symbols(), code.symbols());
    Quorum quorum =
        switch (rule.family()) {
          case REPLICATE_TO_ALL -> SpanningReplies.of(code, code.nodes());
          case CEPH_FAST_READ -> SpanningReplies.of(code, code.nodes()).withOneRequired();
          case EXTRA ->
              SpanningReplies.of(
                  code, Math.min(code.nodes(), code.symbols() + (int) rule.parameter()));
          case SYSTEMATIC_ONLY, SELECT_ONE, HEDGED -> data;
          case FAIRNESS_FIRST -> throw new IllegalArgumentException(rule.toString());
        };
    return rule.family() == ReadRule.Family.HEDGED && code.nodes() > code.symbols()
        ? hedgedStripe(code, data)
        : race(1, 0, 1, quorum);
  }

  /** The hedge stands in for one late data node, if its block holds that node's symbol. */
  private static Fanout hedgedStripe(Code code, Quorum data) {
    int symbols = code.symbols();
    int held =
        IntStream.range(0, code.nodes()).map(node -> Integer.bitCount(code.content(node))).sum();
    double covered = (double) (held - symbols) / (symbols * (code.nodes() - symbols));
    Quorum allButOne = Quorum.of(symbols - 1, symbols);
    return new Fanout(
        1,
        symbols,
        1,
        (copy, hedge) ->
            (1 - hedge) * covered * allButOne.unmet(copy)
                + (1 - covered + hedge * covered) * data.unmet(copy));
  }

  /** The first to finish of 0 or 1 systematic nodes and some groups. */
  private static Fanout race(double share, int systematic, int groups, Quorum group) {
    return new Fanout(
        share,
        systematic + groups * group.copies(),
        0,
        (copy, hedge) -> (systematic == 0 ? 1 : copy) * Math.pow(group.unmet(copy), groups));
  }
}
