package io.simplexq.loadgen.input.trace;

import io.simplexq.engine.experiment.CountedPopularity;
import io.simplexq.engine.experiment.Trace;
import io.simplexq.loadgen.input.trace.TraceReader.TraceRead;
import io.simplexq.model.text.BadInputException;
import io.simplexq.model.text.Times;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongToIntFunction;

/**
 * A trace file that has been checked and summed up. It is immutable, and holds none of the rows.
 */
public final class TraceFile implements Trace {
  private final Path file;
  private final TraceOptions options;
  private final TraceFormat format;
  private final TraceTiming timing;
  private final KeyMap keys;
  private final Burstiness burstiness;
  private final List<String> notes = new ArrayList<>();

  private TraceFile(Path file, TraceOptions options, int symbols) {
    this.file = file;
    this.options = options;
    PopularKeys popular = new PopularKeys();
    try (TraceReader reads = new TraceReader(file, options)) {
      TraceTiming.Survey survey = new TraceTiming.Survey();
      for (TraceRead read = reads.next(); read != null; read = reads.next()) {
        survey.add(read.nanos());
        popular.add(read.key());
      }
      this.format = reads.format();
      this.timing = survey.finish(reads);
      notes.addAll(reads.table().notes());
    }
    // Only now are the tick and the candidates known, which the gaps and exact counts need.
    KeyMap.Census census = new KeyMap.Census(popular.candidates(), symbols);
    this.burstiness = new Burstiness(timing);
    try (Trace.Replay arrivals = replay(census::add, fingerprint -> 0)) {
      while (arrivals.next()) {
        burstiness.add(arrivals.nanos());
      }
    }
    this.keys = census.finish();
    if (keys.rankedReads()[0] < popular.mostReadsOfOthers()) {
      notes.add(
          "No key stands out: none has more than "
              + popular.mostReadsOfOthers()
              + " reads, and the hot key may not be the most read.");
    }
  }

  /** Checks every row of a file in two passes, and maps its keys to so many symbols. */
  public static TraceFile scan(Path file, TraceOptions options, int symbols) {
    if (symbols < 1) {
      throw new BadInputException("a trace cannot map to " + symbols + " symbols; give 1 or more");
    }
    return new TraceFile(file, options, symbols);
  }

  @Override
  public String format() {
    return format.label();
  }

  @Override
  public long reads() {
    return timing.reads();
  }

  @Override
  public long reads(int symbol) {
    return keys.readsBySymbol().get(symbol);
  }

  @Override
  public double spanSeconds() {
    return Times.toSeconds(timing.spanNanos());
  }

  @Override
  public String hotKey() {
    return keys.hotKey();
  }

  @Override
  public CountedPopularity popularity(long hotObjects) {
    return new CountedPopularity(keys.rankedObjects(), keys.rankedReads(), reads(), hotObjects);
  }

  @Override
  public double gapVariation() {
    return burstiness.gapVariation();
  }

  @Override
  public double dispersion() {
    return burstiness.dispersion();
  }

  @Override
  public List<String> notes() {
    return List.copyOf(notes);
  }

  @Override
  public Trace.Replay replay() {
    return replay(key -> {}, keys::symbol);
  }

  private Trace.Replay replay(Consumer<String> keyListener, LongToIntFunction symbolOfFingerprint) {
    return new TraceReplay(
        new TraceReader(file, options), timing, keyListener, symbolOfFingerprint);
  }
}
