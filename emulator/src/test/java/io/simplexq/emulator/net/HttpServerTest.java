package io.simplexq.emulator.net;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The server's own handlers on a channel whose clock moves by hand, and its pages on a socket. */
@Timeout(20)
class HttpServerTest {
  private static final String GET = "GET / HTTP/1.1\r\n\r\n";

  private final EmbeddedChannel channel = new EmbeddedChannel();
  private final List<Exchange> exchanges = new ArrayList<>();

  @BeforeEach
  void connect() {
    channel.freezeTime();
    HttpServer.setUp(channel.pipeline(), false, exchanges::add);
  }

  @AfterEach
  void release() {
    channel.finishAndReleaseAll();
  }

  private void send(String text) {
    channel.writeInbound(Unpooled.copiedBuffer(text, UTF_8));
  }

  private boolean isOpenAfter(int seconds) {
    channel.advanceTimeBy(seconds, TimeUnit.SECONDS);
    channel.runPendingTasks();
    return channel.isOpen();
  }

  @Test
  void aClientThatTricklesARequestIsClosedAfterAMinute() {
    assertThat(isOpenAfter(59)).isTrue();
    send("GET /");
    assertThat(isOpenAfter(1)).isFalse();
  }

  @Test
  void anAnswerGivesAClientAnotherMinute() {
    send(GET);
    assertThat(isOpenAfter(59)).isTrue();
    exchanges.get(0).send(HttpServer.Answer.text(200, "ok"));
    assertThat(isOpenAfter(59)).isTrue();
    assertThat(isOpenAfter(1)).isFalse();
  }

  @Test
  void sixtyFourRequestsMayWaitTheirTurn() {
    send(GET.repeat(1 + 64));
    assertThat(exchanges).hasSize(1);
    exchanges.get(0).send(HttpServer.Answer.text(200, "ok"));
    assertThat(exchanges).hasSize(2);
    send(GET);
    assertThat(channel.isOpen()).isTrue();
    send(GET);
    assertThat(channel.isOpen()).isFalse();
  }

  @Test
  void aPageServerReadsABodyAnswersOnceAndHangsUp() throws IOException {
    assertThat(page("POST /a?b HTTP/1.1\r\nContent-Length: 2\r\n\r\nhi" + GET))
        .containsOnlyOnce("HTTP/1.1 200")
        .contains("no-store", "DENY", "nosniff")
        .endsWith("POST /a hi\n");
    assertThat(page("nonsense\r\n\r\n")).startsWith("HTTP/1.1 400");
    assertThat(page("POST / HTTP/1.0\r\nContent-Length: 65537\r\n\r\n")).startsWith("HTTP/1.1 413");
  }

  private static String page(String request) throws IOException {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    try (HttpServer server =
            new HttpServer(
                new InetSocketAddress(loopback, 0),
                call ->
                    HttpServer.Answer.text(
                        200, call.method() + " " + call.path() + " " + call.body()));
        Socket client = new Socket(loopback, server.address().getPort())) {
      client.setSoTimeout(10_000); // A test's timeout cannot end a read.
      client.getOutputStream().write(request.getBytes(UTF_8));
      return new String(client.getInputStream().readAllBytes(), UTF_8);
    }
  }
}
