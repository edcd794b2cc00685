package io.simplexq.loadgen.study.plan;

import io.simplexq.engine.scheduler.SchedulerKind;
import io.simplexq.engine.scheduler.SchedulerSpec;
import io.simplexq.model.code.Code;
import io.simplexq.model.code.ReedSolomonCode;
import io.simplexq.model.code.ReplicationCode;
import io.simplexq.model.code.SimplexCode;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.deployment.ReadKind;
import io.simplexq.model.text.Numbers;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What a plan tries unless it is told. */
public final class UsualChoices {
  /** Those of MinIO, Ceph, HDFS and Azure. */
  private static final List<Code> DEPLOYED =
      Stream.of("rs:4,2", "rs:6,3", "rs:8,3", "rs:10,4", "lrc:6,2,2", "lrc:12,2,2")
          .map(Code::parse)
          .toList();

  private UsualChoices() {}

  /**
   * The codes that hold so many symbols, survive so many lost nodes, and fit on so many. Plain
   * copies take the fewest symbols.
   */
  public static List<Code> codes(int symbols, int failures, int mostNodes) {
    Stream<Code> simplex =
        IntStream.rangeClosed(Math.max(2, symbols), Math.min(7, Math.max(5, symbols)))
            .mapToObj(SimplexCode::new);
    Stream<Code> copies =
        IntStream.rangeClosed(failures + 1, symbols > 7 ? 0 : Math.max(4, failures + 1))
            .mapToObj(count -> new ReplicationCode(symbols, count));
    Stream<Code> smallest =
        symbols > 1 && symbols + Math.max(2, failures) <= 32
            ? Stream.of(new ReedSolomonCode(symbols, Math.max(2, failures)))
            : Stream.empty();
    return Stream.of(simplex, copies, smallest, DEPLOYED.stream())
        .flatMap(codes -> codes)
        .distinct()
        .filter(
            code ->
                code.symbols() >= symbols
                    && code.nodes() <= mostNodes
                    && code.failuresTolerated() >= failures)
        .toList();
  }

  /** The hedge goes out once a read has taken longer than 9 in 10 do on idle nodes. */
  public static List<SchedulerSpec> schedulers(Deployment deployment) {
    boolean stripe = deployment.read() == ReadKind.STRIPE;
    Code code = deployment.code();
    double hedgeSeconds =
        deployment.service(0).inverseTail(stripe ? 1 - Math.pow(0.9, 1.0 / code.symbols()) : 0.1);
    List<SchedulerSpec> all = new ArrayList<>();
    for (SchedulerKind kind : SchedulerKind.values()) {
      boolean worthTrying =
          switch (kind) {
            // At a steady rate it is one of the two that it chooses from, and without formulas it
            // takes seconds to tune.
            case ADAPTIVE ->
                deployment.equals(new Deployment(deployment.stripe()))
                    && (code instanceof SimplexCode || code instanceof ReplicationCode);
            // With one spare, this is replicate-to-all.
            case EXTRA -> (stripe ? code.nodes() - code.symbols() : code.availability()) > 1;
            // At a steady rate hedged:pNN is a fixed hedge, and ceph-fast-read never beats
            // replicate-to-all.
            case HEDGED_AT_PERCENTILE, CEPH_FAST_READ -> false;
            default -> true;
          };
      if (worthTrying) {
        all.add(
            new SchedulerSpec(
                kind,
                kind == SchedulerKind.EXTRA
                    ? 1
                    : kind == SchedulerKind.HEDGED ? Numbers.round(hedgeSeconds, 2) : 0));
      }
    }
    return all;
  }
}
