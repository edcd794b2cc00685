package io.simplexq.engine.traffic;

import io.simplexq.engine.dispatch.Arrival;
import io.simplexq.model.deployment.ClusterLayout;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.deployment.KeyedRandom;
import io.simplexq.model.deployment.ReadKind;
import io.simplexq.model.deployment.RequestClass;
import java.util.stream.IntStream;

/**
 * Makes the requests of each <em>stream</em>: one for each symbol of a stripe, and one in all for
 * stripe reads or a cluster. A stream's requests get their random keys in turn, so that no stream's
 * traffic changes another's draws.
 */
public final class RequestSource {
  /** The index, under the seed, of the clients' random key. No other stream uses it. */
  private static final long CLIENTS_KEY = 1L << 41;

  /** The draw of a request that says whether it is a write. Those below choose its object. */
  private static final long WRITE_DRAW = -1;

  private final long[] keys;
  private final long[] arrivals;

  public RequestSource(long seed, int streams) {
    keys = IntStream.range(0, streams).mapToLong(stream -> KeyedRandom.key(seed, stream)).toArray();
    arrivals = new long[streams];
  }

  /** The one stream of the gateway's clients, which shares no draw with a load of the same seed. */
  public static RequestSource forClients(long seed) {
    return new RequestSource(KeyedRandom.key(seed, CLIENTS_KEY), 1);
  }

  public Arrival next(Deployment deployment, int stream, long atNanos) {
    long key = nextKey(stream);
    ClusterLayout cluster = deployment.cluster();
    if (cluster != null) {
      long rank = cluster.popularity().drawRank(key);
      boolean writes =
          deployment.hasWrites() && KeyedRandom.uniform(key, WRITE_DRAW) < cluster.writes().share();
      return arrival(
          deployment,
          cluster.popularity().object(rank),
          writes ? RequestClass.WRITE : deployment.classOfRank(rank),
          key,
          atNanos);
    }
    RequestClass type =
        stream == deployment.stripe().hotSymbol() ? RequestClass.HOT : RequestClass.COLD;
    // Every stripe lies on the same nodes, so a random one only picks the bytes of a live read.
    return new Arrival(
        atNanos,
        type,
        key >>> 1,
        deployment.read() == ReadKind.STRIPE ? Deployment.WHOLE_STRIPE : stream,
        key);
  }

  /** The first stream's next request, for a given object. */
  public Arrival nextFor(Deployment deployment, long object, RequestClass type, long atNanos) {
    return arrival(deployment, object, type, nextKey(0), atNanos);
  }

  private long nextKey(int stream) {
    return KeyedRandom.key(keys[stream], arrivals[stream]++);
  }

  private static Arrival arrival(
      Deployment deployment, long object, RequestClass type, long key, long atNanos) {
    return new Arrival(
        atNanos, type, deployment.stripeOf(object), deployment.symbolOf(object), key);
  }
}
