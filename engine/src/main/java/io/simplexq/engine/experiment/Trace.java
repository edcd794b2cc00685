package io.simplexq.engine.experiment;

import java.util.List;

/**
 * Recorded reads, which can be replayed any number of times. Its keys are mapped to symbols, and
 * symbol 0 is the most read.
 */
public interface Trace {
  /** A cursor over the reads, in order of time. It is for one thread. */
  interface Replay extends AutoCloseable {
    /** Moves to the next read, and says whether there is one. */
    boolean next();

    /** When the read arrives, from the start of the trace. It never decreases. */
    long nanos();

    int symbol();

    /** A number, 0 or more, that stands for the key. */
    long object();

    /** Whether it is a write, of a trace that is replayed with those. */
    default boolean isWrite() {
      return false;
    }

    @Override
    void close();
  }

  /** Every replay gives the same arrivals. */
  Replay replay();

  /** How the reads fall on the keys as objects of a cluster, of which so many are hot. */
  CountedPopularity popularity(long hotObjects);

  /** The name that {@code --trace-format} takes. */
  String format();

  long reads();

  /** The writes that are replayed beside its reads. */
  long writes();

  long reads(int symbol);

  /** From the first read to the last, or to the end of its tick if reads are spread. Above 0. */
  double spanSeconds();

  /** The most read key, cut to 200 characters. */
  String hotKey();

  /** The squared coefficient of variation of the replayed gaps: 1 for Poisson arrivals. */
  double gapVariation();

  /** The variance over the mean of the counts in equal windows: 1 for Poisson arrivals. */
  double dispersion();

  /** Sentences on what was skipped, assumed, reordered or spread. */
  List<String> notes();
}
