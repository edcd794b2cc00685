package io.simplexq.emulator.net;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.channel.EventLoop;
import io.simplexq.emulator.UncaughtExceptions;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;

/** An exception in a periodic task or a route is reported, and ends neither. */
@Timeout(20)
class UncaughtTest {
  @RegisterExtension final UncaughtExceptions uncaught = new UncaughtExceptions();
  private final RuntimeException bug = new IllegalStateException("a bug");

  @Test
  void aPeriodicTaskGoesOnAndReportsARepeatedFailureOnce() throws InterruptedException {
    EventLoop loop = Transport.newLoop("test-timer");
    CountDownLatch runs = new CountDownLatch(3);
    try {
      PeriodicTask.start(
          loop,
          1,
          () -> {
            runs.countDown();
            throw bug;
          });
      runs.await();
    } finally {
      Transport.stop(loop);
    }
    assertThat(uncaught.reported).containsExactly(bug);
  }

  @Test
  void aRouteThatThrowsIsAnsweredWith500() throws IOException {
    try (HttpServer server =
        new HttpServer(
            new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
            call -> {
              throw bug;
            })) {
      HttpURLConnection connection =
          (HttpURLConnection) URI.create(server.url("/")).toURL().openConnection();
      assertThat(connection.getResponseCode()).isEqualTo(500);
    }
    assertThat(uncaught.reported).containsExactly(bug);
  }
}
