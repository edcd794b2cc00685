package io.simplexq.engine.experiment;

/** A trace, replayed {@code speed} times as fast as it was recorded. */
public record TraceLoad(Trace trace, double speed) {
  public double seconds() {
    return trace.spanSeconds() / speed;
  }

  /**
   * The mean rate of the most popular key. On a cluster that stands for every key, and the writes
   * count too.
   */
  public double hotRate() {
    return (trace.reads(0) + trace.writes()) / seconds();
  }

  /** The mean rate of each of the other symbols. */
  public double coldRate(int symbols) {
    return symbols == 1 ? 0 : (trace.reads() - trace.reads(0)) / seconds() / (symbols - 1);
  }

  public double writeShare() {
    return (double) trace.writes() / (double) (trace.reads() + trace.writes());
  }
}
