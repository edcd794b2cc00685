package io.simplexq.loadgen.input.trace;

import io.simplexq.loadgen.input.table.TableReader;
import io.simplexq.model.text.Times;

/**
 * When a trace's reads happen.
 *
 * @param startNanos the earliest timestamp, after the file's first row
 * @param tickNanos the step of the clock, over which reads are spread; 0 to keep their times
 * @param inOrder whether the file has its reads in order of time
 */
record TraceTiming(long reads, long startNanos, long spanNanos, long tickNanos, boolean inOrder) {
  /** Gathers the timing from the timestamps, in the order of the file. */
  static final class Survey {
    /** With fewer gaps than this, their common divisor may be a coincidence. */
    private static final int STEPS_TO_SHOW_A_TICK = 16;

    private long reads;
    private long earliest = Long.MAX_VALUE;
    private long latest = Long.MIN_VALUE;
    private long previous;
    private long divisor;
    private long steps;
    private long late;
    private long mostLateNanos;
    private boolean shared;

    void add(long nanos) {
      if (reads++ > 0) {
        shared |= nanos == previous || nanos == latest;
        steps += nanos == previous ? 0 : 1;
        divisor = gcd(Math.abs(nanos - previous), divisor);
      }
      if (nanos < latest) {
        late++;
        mostLateNanos = Math.max(mostLateNanos, latest - nanos);
      }
      earliest = Math.min(earliest, nanos);
      latest = Math.max(latest, nanos);
      previous = nanos;
    }

    /** The timing, with notes on it in the file's table. */
    TraceTiming finish(TraceReader file) {
      TableReader table = file.table();
      if (reads < 2) {
        throw table.error(
            "a trace needs at least 2 reads, and this has "
                + reads
                + file.skipped()
                    .map(
                        rows ->
                            "; check --op-column, name the reads with --where COLUMN=VALUE, or give"
                                + " --op-column none if every row is a read. "
                                + rows)
                    .orElse("; give a longer one"));
      }
      long step = steps >= STEPS_TO_SHOW_A_TICK ? divisor : gcd(divisor, file.lastDigitNanos());
      // More reads than ticks must share some, even if not in neighbouring rows.
      long tick = shared || reads > (latest - earliest) / step + 1 ? step : 0;
      file.skipped().ifPresent(table::note);
      if (late > 0) {
        table.note(
            "Put "
                + late
                + (late == 1 ? " read" : " reads")
                + " in order of time, late by up to "
                + Times.format(Times.toSeconds(mostLateNanos))
                + ".");
      }
      if (tick > 1) {
        table.note(
            "Reads share timestamps, so they were spread at random within their tick of "
                + Times.format(Times.toSeconds(tick))
                + "; bursts shorter than that do not show.");
      }
      return new TraceTiming(reads, earliest, latest - earliest + tick, tick, late == 0);
    }

    private static long gcd(long a, long b) {
      return b == 0 ? a : gcd(b, a % b);
    }
  }
}
