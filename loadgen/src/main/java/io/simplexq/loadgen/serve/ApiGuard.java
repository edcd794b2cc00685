package io.simplexq.loadgen.serve;

import io.simplexq.emulator.net.HttpServer;
import io.simplexq.emulator.wire.Token;
import io.simplexq.model.text.BadInputException;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Keeps other sites' pages out of the API. A browser names the page's origin, and will not send
 * JSON across sites unasked. A site that points its own name at this machine is stopped by the
 * token or, with none, by that name: only addresses and names without a dot are served.
 */
record ApiGuard(Token token) {
  private static final Pattern LOCAL_HOST =
      Pattern.compile("(?i)([\\d.]+|\\[[\\da-f:.]+]|[\\w-]+(\\.localhost)?)(:\\d+)?");
  private static final String BEARER = "Bearer ";

  /** The refusal that a call is due, if any. */
  Optional<HttpServer.Answer> refusal(HttpServer.Call call) {
    String host = call.header("Host");
    String origin = call.header("Origin");
    if (!origin.isEmpty() && !origin.replaceFirst("^https?://", "").equalsIgnoreCase(host)) {
      return Optional.of(ControlApi.error(403, "another site's page cannot use this API"));
    }
    if (token.equals(Token.NONE) && !LOCAL_HOST.matcher(host).matches()) {
      return Optional.of(
          ControlApi.error(
              403,
              "to be reached as "
                  + BadInputException.quote(host)
                  + ", serve needs "
                  + Token.VARIABLE
                  + " set; or use its IP address"));
    }
    String offered = call.header("Authorization");
    if (!token.admits(
        new Token(offered.startsWith(BEARER) ? offered.substring(BEARER.length()) : ""))) {
      return Optional.of(
          ControlApi.error(
              401, "the token is wrong or missing; send 'Authorization: Bearer TOKEN'"));
    }
    if (call.method().equals("POST")
        && !call.header("Content-Type").toLowerCase(Locale.ROOT).startsWith("application/json")) {
      return Optional.of(ControlApi.error(415, "send 'Content-Type: application/json'"));
    }
    return Optional.empty();
  }
}
