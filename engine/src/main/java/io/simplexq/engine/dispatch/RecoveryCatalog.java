package io.simplexq.engine.dispatch;

import io.simplexq.model.cache.RecentResults;
import io.simplexq.model.code.Code;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.deployment.RecoverySet;
import io.simplexq.model.matrix.Combination;
import io.simplexq.model.matrix.GeneratorMatrix;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A code's recovery sets for each kind of request, and those that failures call for. Not
 * thread-safe.
 */
final class RecoveryCatalog {
  private static final int MOST_CACHED_FALLBACKS = 10_000;

  private record Damage(int symbol, BitSet survivors) {}

  private final GeneratorMatrix matrix;
  private final RecoverySets[] ofSymbol;
  private final RecoverySets ofStripe;
  private final BitSet dataPlaces = new BitSet();
  private final RecentResults<Damage, Optional<RecoverySets>> fallbacks =
      new RecentResults<>(MOST_CACHED_FALLBACKS);

  RecoveryCatalog(Code code) {
    matrix = code.generator();
    ofSymbol =
        IntStream.range(0, code.symbols())
            .mapToObj(symbol -> RecoverySets.of(RecoverySet.of(code, symbol), code.nodes(), null))
            .toArray(RecoverySets[]::new);
    ofStripe =
        RecoverySets.of(
            List.of(RecoverySet.wholeStripe(code)),
            code.nodes(),
            RecoverySet.isMds(code) ? null : matrix);
    IntStream.range(0, code.symbols())
        .forEach(symbol -> dataPlaces.set(RecoverySet.systematicPlace(code, symbol)));
  }

  boolean isData(int place) {
    return dataPlaces.get(place);
  }

  RecoverySets of(int symbol) {
    return symbol == Deployment.WHOLE_STRIPE ? ofStripe : ofSymbol[symbol];
  }

  /**
   * For a symbol that has no usable set: its systematic node as ever, and then the fewest survivors
   * that span it, if any do.
   */
  Optional<RecoverySets> fallback(int symbol, BitSet survivors) {
    if (symbol == Deployment.WHOLE_STRIPE) {
      return Optional.empty();
    }
    return fallbacks.get(
        new Damage(symbol, survivors),
        () ->
            matrix
                .decoding(symbol, survivors)
                .map(Combination::sources)
                .map(
                    places ->
                        RecoverySets.of(
                            List.of(
                                ofSymbol[symbol].all()[0], new RecoverySet(places, places.length)),
                            matrix.places(),
                            null)));
  }
}
