package io.simplexq.loadgen.serve;

import io.netty.handler.codec.http.HttpHeaders;
import io.simplexq.emulator.wire.Token;
import io.simplexq.model.text.BadInputException;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Keeps other sites' pages out. A browser names the page's origin. A site that points its own name
 * at this machine is stopped by the token or, with none, by that name: only addresses and names
 * without a dot are served.
 */
public record SiteGuard(Token token) {
  private static final Pattern LOCAL_HOST =
      Pattern.compile("(?i)([\\d.]+|\\[[\\da-f:.]+]|[\\w-]+(\\.localhost)?)(:\\d+)?");
  private static final String BEARER = "Bearer ";

  /** Why a request with these headers is refused, if it is. */
  public Optional<String> objection(HttpHeaders headers) {
    String host = headers.get("Host", "");
    String origin = headers.get("Origin", "");
    if (!origin.isEmpty() && !origin.replaceFirst("^https?://", "").equalsIgnoreCase(host)) {
      return Optional.of("another site's page cannot use this API");
    }
    if (token.equals(Token.NONE) && !LOCAL_HOST.matcher(host).matches()) {
      return Optional.of(
          "to be reached as %s, serve needs %s set; or use its IP address"
              .formatted(BadInputException.quote(host), Token.VARIABLE));
    }
    return Optional.empty();
  }

  /** Whether the request bears the token, or none is needed. */
  public boolean admitsBearer(HttpHeaders headers) {
    String offered = headers.get("Authorization", "");
    return token.admits(
        new Token(offered.startsWith(BEARER) ? offered.substring(BEARER.length()) : ""));
  }
}
