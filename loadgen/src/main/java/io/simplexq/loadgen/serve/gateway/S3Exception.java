package io.simplexq.loadgen.serve.gateway;

import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpHeaders;

/** Ends a request with one of S3's errors. The message is written for the client. */
final class S3Exception extends RuntimeException {
  private static final long serialVersionUID = 1;

  final S3Error error;

  /** Those that the answer has besides the usual ones. */
  final transient HttpHeaders headers = new DefaultHttpHeaders();

  S3Exception(S3Error error, String message) {
    super(message, null, false, false);
    this.error = error;
  }
}
