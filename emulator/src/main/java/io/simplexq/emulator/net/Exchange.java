package io.simplexq.emulator.net;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.DefaultLastHttpContent;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.simplexq.emulator.failure.FailureException;
import java.time.Instant;
import java.util.Date;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import java.util.function.Function;

/** One request and the sending of its answer. It belongs to the connection's loop. */
public final class Exchange {
  private final ChannelHandlerContext context;
  private final HttpRequest request;
  private final Runnable afterAnswer;
  private final HttpHeaders headers = new DefaultHttpHeaders();
  private Function<Throwable, HttpServer.Answer> onFailure = Exchange::answerToBug;
  private Runnable onHangUp = () -> {};
  private boolean headIsSent;

  Exchange(ChannelHandlerContext context, HttpRequest request, Runnable afterAnswer) {
    this.context = context;
    this.request = request;
    this.afterAnswer = afterAnswer;
  }

  public HttpRequest request() {
    return request;
  }

  /** Headers that the answer gets, whatever it turns out to be. */
  public HttpHeaders headers() {
    return headers;
  }

  /** Sets what answers when a step throws. By default that is a bug, and gets a 500. */
  public void onFailure(Function<Throwable, HttpServer.Answer> answer) {
    onFailure = answer;
  }

  public boolean isHeadSent() {
    return headIsSent;
  }

  public void onHangUp(Runnable action) {
    onHangUp = action;
  }

  void hungUp() {
    onHangUp.run();
  }

  /** Runs a step of the answer. What it throws becomes the answer. */
  void attempt(Runnable step) {
    try {
      step.run();
    } catch (RuntimeException | Error thrown) {
      HttpServer.Answer answer = onFailure.apply(thrown);
      if (headIsSent) {
        context.close(); // A body that stops short of its length is the only way left to say so.
      } else {
        send(answer);
      }
    }
  }

  /** Attempts a step on the connection's loop, from any thread, unless the client has gone. */
  public void later(Runnable step) {
    Runnable ifConnected =
        () -> {
          if (context.channel().isActive()) {
            attempt(step);
          }
        };
    try {
      context.executor().execute(ifConnected);
    } catch (RejectedExecutionException closing) {
      // The server has closed, and this connection with it.
    }
  }

  /** Attempts a step with a result, once there is one. */
  public <T> void when(CompletableFuture<T> result, Consumer<T> step) {
    Runnable withResult = () -> step.accept(FailureException.await(result));
    if (result.isDone()) {
      attempt(withResult);
    } else {
      result.whenComplete((value, failure) -> later(withResult));
    }
  }

  public void send(HttpServer.Answer answer) {
    byte[] body = answer.body().getBytes(UTF_8);
    headers
        .set(HttpHeaderNames.CONTENT_TYPE, answer.contentType())
        .setInt(HttpHeaderNames.CONTENT_LENGTH, body.length);
    sendHead(
        new DefaultHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.valueOf(answer.status())));
    sendLast(Unpooled.wrappedBuffer(body), () -> {}); // The codec leaves it out after a HEAD.
  }

  /** A whole answer with no body. */
  public void send(HttpResponse head) {
    sendHead(head);
    sendLast(Unpooled.EMPTY_BUFFER, () -> {});
  }

  public void sendHead(HttpResponse head) {
    headIsSent = true;
    head.headers()
        .add(headers)
        .set(HttpHeaderNames.DATE, Date.from(Instant.now()))
        .set("x-content-type-options", "nosniff");
    if (!keepsAlive()) {
      head.headers().set(HttpHeaderNames.CONNECTION, HttpHeaderValues.CLOSE);
    } else if (!request.protocolVersion().isKeepAliveDefault()) {
      head.headers().set(HttpHeaderNames.CONNECTION, HttpHeaderValues.KEEP_ALIVE);
    }
    context.write(head, context.voidPromise());
  }

  /** Sends a part of the body, and runs a step once the socket has taken it. */
  public void sendPart(ByteBuf bytes, Runnable afterwards) {
    context.writeAndFlush(new DefaultHttpContent(bytes)).addListener(sent -> later(afterwards));
  }

  /** Ends the answer, and runs a step once the socket has taken it. */
  public void sendLast(ByteBuf bytes, Runnable afterwards) {
    context
        .writeAndFlush(new DefaultLastHttpContent(bytes))
        .addListener(
            sent -> {
              afterwards.run();
              if (sent.isSuccess() && keepsAlive()) {
                afterAnswer.run();
              } else {
                context.close();
              }
            });
  }

  private static HttpServer.Answer answerToBug(Throwable bug) {
    Uncaught.report(bug);
    return HttpServer.Answer.text(500, "simplexq failed to answer; its standard error says why.");
  }

  /** A client that waits for leave to send a body may or may not send it after a refusal. */
  private boolean keepsAlive() {
    return request.decoderResult().isSuccess()
        && HttpUtil.isKeepAlive(request)
        && !headers.contains(HttpHeaderNames.CONNECTION, HttpHeaderValues.CLOSE, true)
        && !HttpUtil.is100ContinueExpected(request);
  }
}
