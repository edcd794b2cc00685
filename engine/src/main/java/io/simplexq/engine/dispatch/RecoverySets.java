package io.simplexq.engine.dispatch;

import io.simplexq.model.deployment.RecoverySet;
import java.util.Arrays;
import java.util.List;

/** The ways to complete a request, and for each place the set that it is in, or -1. */
record RecoverySets(RecoverySet[] all, int[] setOfPlace) {
  static RecoverySets of(List<RecoverySet> sets, int places) {
    int[] setOfPlace = new int[places];
    Arrays.fill(setOfPlace, -1);
    for (int set = 0; set < sets.size(); set++) {
      for (int place : sets.get(set).places()) {
        setOfPlace[place] = set;
      }
    }
    return new RecoverySets(sets.toArray(RecoverySet[]::new), setOfPlace);
  }
}
