package io.simplexq.model.deployment;

import io.simplexq.model.code.Code;
import io.simplexq.model.distribution.Distribution;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The writes among a cluster's requests.
 *
 * @param share of the rate
 * @param quorum the stored blocks that complete a write, or {@link #EVERY_NODE}
 * @param service a written block's service time on a usual node; null for that of a read
 */
public record Writes(double share, int quorum, @Nullable Distribution service) {
  /** In place of a quorum: a write waits for each of its nodes that is up. */
  public static final int EVERY_NODE = 0;

  public static final Writes NONE = new Writes(0, EVERY_NODE, null);

  /** The places that hold some of an object: a symbol, or {@link Deployment#WHOLE_STRIPE}. */
  public static int[] placesOf(Code code, int symbol) {
    return IntStream.range(0, code.nodes())
        .filter(
            place -> symbol == Deployment.WHOLE_STRIPE || (code.content(place) >> symbol & 1) == 1)
        .toArray();
  }
}
