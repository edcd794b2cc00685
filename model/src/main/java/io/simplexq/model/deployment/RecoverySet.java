package io.simplexq.model.deployment;

import io.simplexq.model.code.Code;
import java.util.List;
import java.util.stream.IntStream;

/** Some places in a stripe, any {@code needed} of which complete a request. */
public record RecoverySet(int[] places, int needed) {
  /** A symbol's sets, which share no place. The systematic node comes first. */
  public static List<RecoverySet> of(Code code, int symbol) {
    int[][] sets = code.recoverySets(symbol);
    return IntStream.range(0, sets.length)
        .mapToObj(set -> new RecoverySet(sets[set], code.nodesNeeded(symbol, set)))
        .toList();
  }

  /** Whether there is a choice among its places. */
  public boolean hasSpares() {
    return needed < places.length;
  }
}
