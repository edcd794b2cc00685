package io.simplexq.loadgen.input.trace;

import io.simplexq.engine.experiment.Trace;
import io.simplexq.loadgen.input.trace.TraceReader.TraceRead;
import java.util.Arrays;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.LongToIntFunction;
import org.jspecify.annotations.Nullable;

/** Puts reads in order, and spreads those of a tick over it while keeping their order. */
final class TraceReplay implements Trace.Replay {
  static final int WINDOW_READS = 100_000;
  private static final int MAX_READS_IN_A_TICK = 1 << 24;

  private record Waiting(long nanos, long line, long fingerprint) implements Comparable<Waiting> {
    @Override
    public int compareTo(Waiting other) {
      return nanos != other.nanos
          ? Long.compare(nanos, other.nanos)
          : Long.compare(line, other.line);
    }
  }

  private final TraceReader reads;
  private final TraceTiming timing;
  private final Consumer<String> keyListener;
  private final LongToIntFunction symbolOfFingerprint;
  private final PriorityQueue<Waiting> window = new PriorityQueue<>();
  private final SplittableRandom random = new SplittableRandom(1);
  private long taken;
  private long[] tickKeys = new long[16];
  private int tickReads;
  private int position = -1;
  private long tickStart;
  private double tickShareLeft;
  private long nanos;

  TraceReplay(
      TraceReader reads,
      TraceTiming timing,
      Consumer<String> keyListener,
      LongToIntFunction symbolOfFingerprint) {
    this.reads = reads;
    this.timing = timing;
    this.keyListener = keyListener;
    this.symbolOfFingerprint = symbolOfFingerprint;
  }

  @Override
  public boolean next() {
    if (position + 1 == tickReads && !loadTick()) {
      return false;
    }
    position++;
    nanos = tickStart;
    if (timing.tickNanos() > 1) {
      // Given their number, Poisson arrivals are sorted uniform draws; this is the next of them.
      tickShareLeft *= StrictMath.pow(random.nextDouble(), 1.0 / (tickReads - position));
      nanos += Math.min((long) ((1 - tickShareLeft) * timing.tickNanos()), timing.tickNanos() - 1);
    }
    return true;
  }

  @Override
  public long nanos() {
    return nanos;
  }

  @Override
  public int symbol() {
    return symbolOfFingerprint.applyAsInt(tickKeys[position]);
  }

  @Override
  public long object() {
    return KeyMap.object(tickKeys[position]);
  }

  @Override
  public void close() {
    reads.close();
  }

  private boolean loadTick() {
    Waiting read = earliest();
    if (read == null) {
      return false;
    }
    if (read.nanos() < tickStart) {
      throw reads
          .table()
          .error(
              read.line(),
              "the time is out of order by more than "
                  + WINDOW_READS
                  + " reads; sort the file by time");
    }
    tickStart = read.nanos();
    tickShareLeft = 1;
    tickReads = 0;
    position = -1;
    for (; read != null && read.nanos() == tickStart; read = earliest()) {
      if (tickReads == MAX_READS_IN_A_TICK) {
        throw reads
            .table()
            .error(
                read.line(),
                "over " + MAX_READS_IN_A_TICK + " reads share this time; check --time-column");
      }
      if (tickReads == tickKeys.length) {
        tickKeys = Arrays.copyOf(tickKeys, 2 * tickReads);
      }
      tickKeys[tickReads++] = window.remove().fingerprint();
    }
    return true;
  }

  private @Nullable Waiting earliest() {
    while (taken < timing.reads() && window.size() <= (timing.inOrder() ? 0 : WINDOW_READS)) {
      TraceRead read = reads.next();
      long since = read == null ? -1 : read.nanos() - timing.startNanos();
      if (read == null || since < 0 || since > timing.spanNanos()) {
        throw reads
            .table()
            .error("the file changed while it was being read; give a copy that does not");
      }
      taken++;
      keyListener.accept(read.key());
      window.add(new Waiting(since, read.line(), PopularKeys.fingerprint(read.key())));
    }
    return window.peek();
  }
}
