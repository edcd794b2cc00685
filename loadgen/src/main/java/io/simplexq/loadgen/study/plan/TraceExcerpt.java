package io.simplexq.loadgen.study.plan;

import io.simplexq.engine.experiment.CountedPopularity;
import io.simplexq.engine.experiment.Trace;
import io.simplexq.model.text.Times;
import java.util.ArrayList;
import java.util.List;

/**
 * A trace in memory, to be replayed many times over. Of a long one it keeps the busiest stretch.
 */
public final class TraceExcerpt implements Trace {
  public static final int MOST_READS = 200_000;

  private record Read(long nanos, int symbol, long object) {}

  private final Trace whole;
  private final List<Read> reads;

  public TraceExcerpt(Trace whole) {
    this.whole = whole;
    List<Read> busiest = List.of();
    List<Read> stretch = new ArrayList<>();
    try (Replay replay = whole.replay()) {
      while (replay.next()) {
        stretch.add(new Read(replay.nanos(), replay.symbol(), replay.object()));
        if (stretch.size() == MOST_READS) {
          busiest =
              busiest.isEmpty() || spanNanos(stretch) < spanNanos(busiest) ? stretch : busiest;
          // Stretches overlap by half, so that a burst is not cut in two.
          stretch = new ArrayList<>(stretch.subList(MOST_READS / 2, MOST_READS));
        }
      }
    }
    this.reads = busiest.isEmpty() ? stretch : busiest;
  }

  public boolean isWhole() {
    return reads.size() == whole.reads();
  }

  @Override
  public Replay replay() {
    return new Replay() {
      private int at = -1;

      @Override
      public boolean next() {
        return ++at < reads.size();
      }

      @Override
      public long nanos() {
        return reads.get(at).nanos() - (isWhole() ? 0 : reads.get(0).nanos());
      }

      @Override
      public int symbol() {
        return reads.get(at).symbol();
      }

      @Override
      public long object() {
        return reads.get(at).object();
      }

      @Override
      public void close() {}
    };
  }

  @Override
  public long reads() {
    return reads.size();
  }

  @Override
  public long reads(int symbol) {
    return reads.stream().filter(read -> read.symbol() == symbol).count();
  }

  @Override
  public double spanSeconds() {
    return isWhole() ? whole.spanSeconds() : Times.toSeconds(Math.max(1, spanNanos(reads)));
  }

  @Override
  public CountedPopularity popularity(long hotObjects) {
    return whole.popularity(hotObjects);
  }

  @Override
  public String format() {
    return whole.format();
  }

  @Override
  public String hotKey() {
    return whole.hotKey();
  }

  @Override
  public double gapVariation() {
    return whole.gapVariation();
  }

  @Override
  public double dispersion() {
    return whole.dispersion();
  }

  @Override
  public List<String> notes() {
    return whole.notes();
  }

  private static long spanNanos(List<Read> reads) {
    return reads.get(reads.size() - 1).nanos() - reads.get(0).nanos();
  }
}
