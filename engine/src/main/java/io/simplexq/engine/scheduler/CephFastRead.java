package io.simplexq.engine.scheduler;

import io.simplexq.engine.dispatch.Dispatcher;
import io.simplexq.engine.dispatch.ReadRequest;
import io.simplexq.engine.dispatch.Scheduler;

/**
 * Reads a stripe from every node, as a Ceph pool does with {@code fast_read} on: the primary, the
 * first that is up, always waits for its own shard.
 */
final class CephFastRead implements Scheduler {
  @Override
  public void dispatch(ReadRequest request, long nowNanos, Dispatcher sets) {
    sets.waitForFirstPlace(request);
    sets.sendAll(request, nowNanos);
  }
}
