package io.simplexq.emulator.fleet;

import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.simplexq.emulator.failure.FailureException;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(value = 30, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ProcessFleetTest {
  /** A node process that never gives its port. */
  static final class Silent {
    public static void main(String[] arguments) throws IOException {
      System.in.read();
    }
  }

  /** A node process that cannot start. */
  static final class Failing {
    public static void main(String[] arguments) {
      System.out.println("no port is free");
    }
  }

  @Test
  void aNodeThatNeverGivesItsPortIsGivenUpAndKilled() {
    List<ProcessHandle> earlier = ProcessHandle.current().children().toList();
    try (ProcessFleet fleet = new ProcessFleet(Silent.class.getName(), 200)) {
      assertThatThrownBy(() -> fleet.addresses(2))
          .isInstanceOf(FailureException.class)
          .hasMessageContaining("has not started");
    }
    await().until(() -> ProcessHandle.current().children().allMatch(earlier::contains));
  }

  @Test
  void aNodeThatEndsAsItStartsIsQuoted() {
    try (ProcessFleet fleet = new ProcessFleet(Failing.class.getName(), 30_000)) {
      assertThatThrownBy(() -> fleet.addresses(1))
          .isInstanceOf(FailureException.class)
          .hasMessage("a node process ended as it started: no port is free");
    }
  }
}
