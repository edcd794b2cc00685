package io.simplexq.emulator.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.simplexq.emulator.wire.Storing;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A version whose blocks go because its name was put again or deleted is not called lost. */
class ReplacedMeanwhileTest extends StoreWithData {
  /** The next command's dataset meets its fate just after the nodes have listed it. */
  private SimulatedStore meanwhile(String fate) {
    AtomicBoolean done = new AtomicBoolean();
    return store.intercepting(
        (node, call) -> {
          if (!(call instanceof Storing.ListHoldings) && !done.getAndSet(true)) {
            if (fate.equals("replaced")) {
              store.put("x", NEW);
            } else {
              store.delete("x");
            }
          }
          return SimulatedStore.AT_ONCE;
        });
  }

  @ParameterizedTest
  @ValueSource(strings = {"replaced", "deleted"})
  void byAGet(String fate) {
    assertThatThrownBy(() -> meanwhile(fate).get("x"))
        .hasMessageStartingWith("'x' was " + fate + " while it was being read");
  }

  @ParameterizedTest
  @ValueSource(strings = {"replaced", "deleted"})
  void byAStatus(String fate) {
    assertThat(meanwhile(fate).status()).isEqualTo("ok, ok, ok");
    assertThat(store.warnings).containsExactly("'x' was " + fate + " during the check");
  }

  @ParameterizedTest
  @ValueSource(strings = {"replaced", "deleted"})
  void byARepair(String fate) {
    RepairReport report = meanwhile(fate).repair();
    assertThat(report.failures()).isEmpty();
    assertThat(report.rebuilds()).isEmpty();
    assertThat(report.notes()).containsExactly("'x' was " + fate + " during the repair");
  }
}
