package io.simplexq.loadgen.serve.gateway;

import io.netty.channel.Channel;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.timeout.IdleStateHandler;
import io.simplexq.emulator.net.HttpServer;
import io.simplexq.emulator.wire.Token;
import io.simplexq.loadgen.live.ClientReads;
import java.net.InetSocketAddress;
import java.time.InstantSource;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * An S3 endpoint on a thread of its own, so that clients' sockets never hold up the load's timers.
 * It answers 503 until it is opened.
 */
public final class Gateway implements AutoCloseable {
  private static final int MAX_CONNECTIONS = 1024;

  /** For the request line, and again for the headers. */
  private static final int MAX_HEADER_BYTES = 8 << 10;

  /** Counted since the last write, so that a client cannot stay by trickling a request. */
  private static final int IDLE_SECONDS = 60;

  private final Access access;
  private final HttpServer server;
  private volatile @Nullable S3Api api;

  public Gateway(InetSocketAddress address, Token token) {
    this.access = new Access(token, InstantSource.system());
    this.server = new HttpServer("gateway", address, MAX_CONNECTIONS, this::setUp);
  }

  public void open(ClientReads reads) {
    api = new S3Api(reads);
  }

  public InetSocketAddress address() {
    return server.address();
  }

  public String url() {
    return server.url("");
  }

  @Override
  public void close() {
    server.close();
  }

  private void setUp(Channel channel) {
    channel
        .pipeline()
        .addLast(
            new IdleStateHandler(true, 0, IDLE_SECONDS, 0, TimeUnit.SECONDS),
            new HttpServerCodec(MAX_HEADER_BYTES, MAX_HEADER_BYTES, MAX_HEADER_BYTES),
            new ClientConnection(this::answer));
  }

  private void answer(Exchange exchange) {
    S3Request request = S3Request.of(exchange.request());
    access.check(request);
    S3Api opened = api;
    if (opened == null) {
      throw S3Error.SERVICE_UNAVAILABLE.because(
          "serve is waiting for its nodes; try again shortly");
    }
    opened.answer(request, exchange);
  }
}
