package io.simplexq.emulator.net;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.EventLoop;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.timeout.ReadTimeoutHandler;
import io.simplexq.emulator.wire.Limits;
import java.net.InetSocketAddress;
import java.util.function.Consumer;
import java.util.function.Function;

/** A small HTTP server on a thread of its own, so that a scrape never holds up a timer. */
public final class HttpServer implements AutoCloseable {
  private static final int MAX_BODY_BYTES = 64 << 10;

  /** A request. The path has no query. */
  public record Call(String method, String path, HttpHeaders headers, String body) {
    public String header(String name) {
      return headers.get(name, "");
    }
  }

  /** A response. */
  public record Answer(int status, String contentType, String body) {
    public static Answer text(int status, String body) {
      return new Answer(status, "text/plain; charset=utf-8", body + "\n");
    }
  }

  private final EventLoop loop;
  private final Channel listener;
  private int connections;

  public HttpServer(InetSocketAddress address, Function<Call, Answer> routes) {
    this(
        "http",
        address,
        Limits.CONNECTIONS,
        channel ->
            channel
                .pipeline()
                .addLast(
                    new ReadTimeoutHandler(Limits.SILENCE_SECONDS),
                    new HttpServerCodec(),
                    new HttpObjectAggregator(MAX_BODY_BYTES),
                    new Responder(routes)));
  }

  /** A server whose connections get their handlers from {@code setUp}. */
  public HttpServer(
      String threadName, InetSocketAddress address, int maxConnections, Consumer<Channel> setUp) {
    this.loop = Transport.newLoop(threadName);
    this.listener =
        Transport.listen(
            loop,
            address,
            channel -> {
              channel.closeFuture().addListener(closed -> connections--);
              if (++connections > maxConnections) {
                channel.close();
              } else {
                setUp.accept(channel);
              }
            });
  }

  public InetSocketAddress address() {
    return (InetSocketAddress) listener.localAddress();
  }

  /** Where a browser on this host finds a path. */
  public String url(String path) {
    return "http://"
        + (address().getAddress().isAnyLocalAddress()
            ? "localhost:" + address().getPort()
            : Transport.format(address()))
        + path;
  }

  @Override
  public void close() {
    Transport.stop(loop);
  }

  private static Answer answer(Function<Call, Answer> routes, Call call) {
    try {
      return routes.apply(call);
    } catch (RuntimeException | Error bug) {
      Uncaught.report(bug);
      return Answer.text(500, "simplexq failed to answer; its standard error says why.");
    }
  }

  /** Answers one request and hangs up, so that no client can pile up answers unread. */
  private static final class Responder extends SimpleChannelInboundHandler<FullHttpRequest> {
    private final Function<Call, Answer> routes;
    private boolean answered;

    Responder(Function<Call, Answer> routes) {
      this.routes = routes;
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, FullHttpRequest request) {
      if (answered) {
        return;
      }
      answered = true;
      String path = request.uri().split("\\?", -1)[0];
      Answer answer =
          request.decoderResult().isSuccess()
              ? answer(
                  routes,
                  new Call(
                      request.method().name(),
                      path,
                      request.headers(),
                      request.content().toString(UTF_8)))
              : Answer.text(400, "That is not an HTTP request.");
      FullHttpResponse response =
          new DefaultFullHttpResponse(
              HttpVersion.HTTP_1_1,
              HttpResponseStatus.valueOf(answer.status()),
              Unpooled.wrappedBuffer(answer.body().getBytes(UTF_8)));
      response
          .headers()
          .set("Content-Type", answer.contentType())
          .setInt("Content-Length", response.content().readableBytes())
          .set("Connection", "close")
          .set("Cache-Control", "no-store")
          .set("X-Content-Type-Options", "nosniff")
          .set("X-Frame-Options", "DENY");
      context.writeAndFlush(response).addListener(ChannelFutureListener.CLOSE);
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      context.close();
    }
  }
}
