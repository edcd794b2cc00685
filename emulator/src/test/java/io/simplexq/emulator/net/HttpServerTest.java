package io.simplexq.emulator.net;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(20)
class HttpServerTest {
  @Test
  void aConnectionPastTheLimitIsClosed() throws IOException {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    try (HttpServer server =
            new HttpServer(
                "test",
                new InetSocketAddress(loopback, 0),
                1,
                channel -> channel.writeAndFlush(Unpooled.wrappedBuffer(new byte[] {7})));
        Socket first = new Socket(loopback, server.address().getPort())) {
      assertThat(first.getInputStream().read()).isEqualTo(7);
      try (Socket second = new Socket(loopback, server.address().getPort())) {
        assertThat(second.getInputStream().read()).isEqualTo(-1);
      }
    }
  }
}
