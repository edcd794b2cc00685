package io.simplexq.loadgen.serve.gateway;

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
import io.simplexq.emulator.net.Uncaught;
import java.util.HexFormat;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;

/** One request and the sending of its answer. It belongs to the connection's loop. */
final class Exchange {
  private final ChannelHandlerContext context;
  private final HttpRequest request;
  private final Runnable afterAnswer;
  private final String id = HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong());
  private Runnable onHangUp = () -> {};
  private boolean headIsSent;

  Exchange(ChannelHandlerContext context, HttpRequest request, Runnable afterAnswer) {
    this.context = context;
    this.request = request;
    this.afterAnswer = afterAnswer;
  }

  HttpRequest request() {
    return request;
  }

  boolean isHeadSent() {
    return headIsSent;
  }

  void onHangUp(Runnable action) {
    onHangUp = action;
  }

  void hungUp() {
    onHangUp.run();
  }

  /** Runs a step of the answer. What it throws becomes the answer. */
  void attempt(Runnable step) {
    try {
      step.run();
    } catch (S3Exception refusal) {
      fail(refusal);
    } catch (RuntimeException bug) {
      Uncaught.report(bug);
      fail(
          S3Error.INTERNAL_ERROR.because("simplexq failed to answer; its standard error says why"));
    }
  }

  /** Attempts a step on the connection's loop, from any thread, unless the client has gone. */
  void later(Runnable step) {
    try {
      context
          .executor()
          .execute(
              () -> {
                if (context.channel().isActive()) {
                  attempt(step);
                }
              });
    } catch (RejectedExecutionException closing) {
      // The gateway has closed, and this connection with it.
    }
  }

  /** Attempts a step with a result, once there is one. */
  <T> void when(CompletableFuture<T> result, Consumer<T> step) {
    Runnable withResult = () -> step.accept(FailureException.await(result));
    if (result.isDone()) {
      attempt(withResult);
    } else {
      result.whenComplete((value, failure) -> later(withResult));
    }
  }

  void send(Xml document) {
    send(HttpResponseStatus.OK, new DefaultHttpHeaders(), document);
  }

  /** A whole answer with no body. */
  void send(HttpResponse head) {
    sendHead(head);
    sendLast(Unpooled.EMPTY_BUFFER);
  }

  void sendHead(HttpResponse head) {
    headIsSent = true;
    head.headers()
        .set(HttpHeaderNames.DATE, HttpDates.now())
        .set("x-amz-request-id", id)
        .set("x-content-type-options", "nosniff");
    if (!keepsAlive()) {
      head.headers().set(HttpHeaderNames.CONNECTION, HttpHeaderValues.CLOSE);
    } else if (!request.protocolVersion().isKeepAliveDefault()) {
      head.headers().set(HttpHeaderNames.CONNECTION, HttpHeaderValues.KEEP_ALIVE);
    }
    context.write(head, context.voidPromise());
  }

  /** Sends a part of the body, and runs a step once the socket has taken it. */
  void sendPart(ByteBuf bytes, Runnable afterwards) {
    context.writeAndFlush(new DefaultHttpContent(bytes)).addListener(sent -> later(afterwards));
  }

  /** Ends the answer, and runs a step once the socket has taken it. */
  void sendLast(ByteBuf bytes, Runnable afterwards) {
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

  private void sendLast(ByteBuf bytes) {
    sendLast(bytes, () -> {});
  }

  /** Once the head has gone, a body that stops short of its length is the only way to say so. */
  private void fail(S3Exception refusal) {
    if (headIsSent) {
      context.close();
      return;
    }
    send(
        refusal.error.status(),
        refusal.headers,
        Xml.plain("Error")
            .add("Code", refusal.error.code)
            .add("Message", String.valueOf(refusal.getMessage()))
            .add("Resource", request.uri().split("\\?", -1)[0])
            .add("RequestId", id));
  }

  private void send(HttpResponseStatus status, HttpHeaders headers, Xml document) {
    byte[] body = document.toBytes();
    headers
        .set(HttpHeaderNames.CONTENT_TYPE, HttpHeaderValues.APPLICATION_XML)
        .setInt(HttpHeaderNames.CONTENT_LENGTH, body.length);
    sendHead(new DefaultHttpResponse(HttpVersion.HTTP_1_1, status, headers));
    sendLast(Unpooled.wrappedBuffer(body)); // The codec leaves it out of an answer to HEAD.
  }

  /** A client that waits for leave to send a body may or may not send it after a refusal. */
  private boolean keepsAlive() {
    return request.decoderResult().isSuccess()
        && HttpUtil.isKeepAlive(request)
        && !HttpUtil.is100ContinueExpected(request);
  }
}
