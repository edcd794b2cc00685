package io.simplexq.emulator.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import org.junit.jupiter.api.Test;

class ClockOffsetTest {
  private static final long MICRO = 1000;

  @Test
  void aNodeThatSharesTheClockGetsTheExactOffset() {
    ClockOffset offset = new ClockOffset(777);
    offset.observe(0, 777 + 5 * MICRO, 900 * MICRO);
    assertThat(offset.aheadNanos()).isEqualTo(777);
  }

  @Test
  void followsADriftingClockThroughNoisyRoundTrips() {
    Random random = new Random(1);
    ClockOffset offset = new ClockOffset(0);
    for (int beat = 0; beat < 2000; beat++) {
      long sent = beat * 250_000 * MICRO;
      long truth = -5_000_000_000L + (long) (sent * 50e-6);
      long out = 30 * MICRO + (long) (random.nextExponential() * 50 * MICRO);
      long back =
          30 * MICRO
              + (long) (random.nextExponential() * 50 * MICRO)
              + (beat % 7 == 0 ? 40_000 * MICRO : 0);
      offset.observe(sent, sent + out + truth, sent + out + back);
      assertThat(beat < 16 ? truth : offset.aheadNanos()).isCloseTo(truth, within(100 * MICRO));
    }
  }

  @Test
  void startsAfreshWhenTheClockJumps() {
    ClockOffset offset = new ClockOffset(0);
    offset.observe(0, 1_000_000, 20);
    offset.observe(100, 9_000_110, 120);
    assertThat(offset.aheadNanos()).isEqualTo(9_000_000);
  }
}
