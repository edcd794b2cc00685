package io.simplexq.emulator.net;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.netty.channel.EventLoop;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** On whichever transport loads. The clock is the test's, so no timer can make the alarm early. */
@Timeout(30)
class AlarmTest {
  @Test
  void itRingsOnceForItsLastDeadlineAndNeverBeforeIt() {
    EventLoop loop = Transport.newLoop("alarm-test");
    AtomicLong now = new AtomicLong();
    AtomicInteger looks = new AtomicInteger();
    List<Long> rings = new CopyOnWriteArrayList<>();
    Alarm alarm =
        new Alarm(
            loop,
            () -> {
              looks.incrementAndGet();
              return now.get();
            },
            0,
            () -> rings.add(now.get()));
    loop.submit(
            () -> {
              alarm.set(1_000_000);
              alarm.set(2_000_000);
            })
        .syncUninterruptibly();
    now.set(1_500_000);
    await().until(() -> looks.get() > 20);
    now.set(2_000_000);
    await().until(() -> !rings.isEmpty());
    Transport.stop(loop);
    assertThat(rings).containsExactly(2_000_000L);
  }
}
