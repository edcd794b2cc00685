package io.simplexq.loadgen.serve.gateway;

import io.simplexq.emulator.wire.Token;
import io.simplexq.loadgen.serve.SiteGuard;
import java.time.InstantSource;
import java.util.Optional;

/** Admits requests: none from other sites' pages, and with a token only those that prove it. */
record Access(Token token, InstantSource clock) {
  void check(S3Request request) {
    SiteGuard site = new SiteGuard(token);
    Optional<String> objection = site.objection(request.headers());
    if (objection.isPresent()) {
      throw S3Error.ACCESS_DENIED.because(objection.get());
    }
    // A page's images and scripts are fetched with no Origin, and would still load the nodes.
    if (request.headers().get("Sec-Fetch-Site", "").endsWith("-site")) {
      throw S3Error.ACCESS_DENIED.because("another site's page cannot use the gateway");
    }
    if (!site.admitsBearer(request.headers())) {
      SignatureV4.of(request)
          .orElseThrow(
              () ->
                  S3Error.ACCESS_DENIED.because(
                      "the token is wrong or missing; send 'Authorization: Bearer TOKEN', or sign"
                          + " with Signature V4 and the token as the secret key"))
          .verify(request, token.secret(), clock.instant());
    }
  }
}
