package io.simplexq.loadgen.serve;

import io.simplexq.emulator.net.HttpServer;
import io.simplexq.emulator.wire.Token;
import java.util.Locale;
import java.util.Optional;

/** Admits calls to the control API. A browser will not send JSON across sites unasked. */
record ApiGuard(Token token) {
  /** The refusal that a call is due, if any. */
  Optional<HttpServer.Answer> refusal(HttpServer.Call call) {
    SiteGuard site = new SiteGuard(token);
    Optional<String> objection = site.objection(call.headers());
    if (objection.isPresent()) {
      return Optional.of(ControlApi.error(403, objection.get()));
    }
    if (!site.admitsBearer(call.headers())) {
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
