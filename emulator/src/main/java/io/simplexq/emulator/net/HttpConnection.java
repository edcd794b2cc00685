package io.simplexq.emulator.net;

import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.timeout.IdleStateEvent;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Answers one client's requests in turn, each once the answer before it has left. It never stops
 * reading, because that is how a hang-up is seen.
 */
final class HttpConnection extends SimpleChannelInboundHandler<HttpObject> {
  private static final int MAX_PIPELINED_REQUESTS = 64;

  private final Consumer<Exchange> routes;
  private final Deque<HttpRequest> waiting = new ArrayDeque<>();
  private @Nullable Exchange current;

  HttpConnection(Consumer<Exchange> routes) {
    this.routes = routes;
  }

  /** A body is dropped, unless a handler before this one has gathered it into its request. */
  @Override
  protected void channelRead0(ChannelHandlerContext context, HttpObject message) {
    if (!(message instanceof HttpRequest request)) {
      return;
    }
    if (waiting.size() == MAX_PIPELINED_REQUESTS) {
      context.close();
      return;
    }
    waiting.add(request);
    if (current == null) {
      answerNext(context);
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    if (current != null) {
      current.hungUp();
    }
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event) {
    if (event instanceof IdleStateEvent) {
      context.close();
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    context.close();
  }

  private void answerNext(ChannelHandlerContext context) {
    current = null;
    HttpRequest request = waiting.poll();
    if (request != null && context.channel().isActive()) {
      Exchange exchange = new Exchange(context, request, () -> answerNext(context));
      current = exchange;
      exchange.attempt(() -> routes.accept(exchange));
    }
  }
}
