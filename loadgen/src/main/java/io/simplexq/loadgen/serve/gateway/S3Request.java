package io.simplexq.loadgen.serve.gateway;

import static io.simplexq.model.text.BadInputException.quote;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.handler.codec.TooLongFrameException;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.QueryStringDecoder;
import java.net.URLEncoder;
import java.util.List;
import java.util.Map;

/** A path-style request, with its path and query decoded. */
record S3Request(
    HttpMethod method, String path, Map<String, List<String>> query, HttpHeaders headers) {
  private static final int MAX_PARAMETERS = 1024;

  static S3Request of(HttpRequest request) {
    if (request.decoderResult().cause() instanceof TooLongFrameException) {
      throw S3Error.HEADERS_TOO_LARGE.because(
          "the request line or the headers are past the limit of 8 KiB; send less");
    }
    if (request.decoderResult().isFailure() || !request.uri().startsWith("/")) {
      throw S3Error.INVALID_REQUEST.because(
          "that is not an HTTP request for a path; send one such as 'GET /blocks/0 HTTP/1.1'");
    }
    // Netty gives a character for each byte, and some clients leave accents unescaped.
    String uri = new String(request.uri().getBytes(ISO_8859_1), UTF_8);
    try {
      QueryStringDecoder decoded = new QueryStringDecoder(uri, UTF_8, true, MAX_PARAMETERS, true);
      return new S3Request(
          request.method(), decoded.path(), decoded.parameters(), request.headers());
    } catch (IllegalArgumentException badEscape) {
      throw S3Error.INVALID_URI.because(
          quote(uri) + " has a % that starts no escape; write a % itself as %25");
    }
  }

  /** Escapes all but the unreserved characters of RFC 3986, as Signature V4 and listings do. */
  static String escape(String text) {
    return URLEncoder.encode(text, UTF_8)
        .replace("+", "%20")
        .replace("*", "%2A")
        .replace("%7E", "~");
  }

  static String escapePath(String path) {
    return escape(path).replace("%2F", "/");
  }

  /** Empty for a request to the whole service. */
  String bucket() {
    int slash = path.indexOf('/', 1);
    return path.substring(1, slash < 0 ? path.length() : slash);
  }

  /** Empty for a request to a whole bucket. */
  String key() {
    int slash = path.indexOf('/', 1);
    return slash < 0 ? "" : path.substring(slash + 1);
  }

  boolean has(String parameter) {
    return query.containsKey(parameter);
  }

  /** Empty if it is absent. */
  String parameter(String name) {
    return query.getOrDefault(name, List.of("")).get(0);
  }
}
