package io.simplexq.engine.dispatch;

/** The nodes, live or simulated. Their replies come back through the {@link Coordinator}. */
public interface Cluster {
  long nowNanos();

  /** Sends a copy to the node at one of a request's places, and returns its ticket there. */
  long read(Request request, int place, long startNanos, boolean opportunistic);

  void cancel(int node, long ticket, long atNanos);

  /**
   * Decodes the blocks of a request's {@link Request#sources}, and says whether they give the
   * original.
   */
  boolean decode(Request request);

  /** No more news of this copy is wanted. */
  default void forget(int node, long ticket) {}
}
