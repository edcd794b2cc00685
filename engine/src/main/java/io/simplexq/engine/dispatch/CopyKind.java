package io.simplexq.engine.dispatch;

/** Why a copy was sent. */
public enum CopyKind {
  /** It waits its turn in the node's queue. */
  QUEUED,
  /** The same, but sent only once its request had proved slow. */
  HEDGE,
  /** It never queues, and any other copy throws it out of service. */
  OPPORTUNISTIC
}
