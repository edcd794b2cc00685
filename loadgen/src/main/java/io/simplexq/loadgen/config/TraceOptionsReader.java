package io.simplexq.loadgen.config;

import io.simplexq.engine.experiment.Trace;
import io.simplexq.engine.experiment.TraceLoad;
import io.simplexq.loadgen.input.trace.TraceFile;
import io.simplexq.loadgen.input.trace.TraceOptions;
import io.simplexq.model.text.BadInputException;
import io.simplexq.model.text.Numbers;
import io.simplexq.model.text.Times;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the options of a trace. */
public final class TraceOptionsReader {
  private TraceOptionsReader() {}

  public static @Nullable TraceLoad read(Options options, int symbols) {
    if (!options.has(OptionKey.TRACE)) {
      for (OptionKey key : OptionKey.values()) {
        if (key.group == OptionKey.Section.TRACE && options.has(key)) {
          throw options.complaint(key, "it describes a trace, and there is none; add --trace FILE");
        }
      }
      return null;
    }
    double speed = options.one(OptionKey.SPEED, SystemOptions::factor).orElse(1.0);
    TraceOptions layout = FileOptions.ofTrace(options);
    return new TraceLoad(TraceFile.scan(file(options), layout, symbols), speed);
  }

  public static Path file(Options options) {
    return options
        .one(OptionKey.TRACE, name -> options.inputFile(OptionKey.TRACE, name))
        .orElseThrow();
  }

  public static List<String> notes(Path file, TraceLoad load) {
    Trace trace = load.trace();
    String summary =
        file
            + " ("
            + trace.format()
            + "): "
            + trace.reads()
            + (trace.writes() == 0
                ? " reads over "
                : " reads and " + trace.writes() + " writes over ")
            + Times.format(trace.spanSeconds())
            + "; the hot key "
            + BadInputException.quote(trace.hotKey())
            + " has "
            + Numbers.format(100 * trace.popularity(1).hotShare(), 3)
            + "% of them";
    return Stream.concat(Stream.of(summary), trace.notes().stream().map(note -> file + ": " + note))
        .toList();
  }
}
