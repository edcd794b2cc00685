package io.simplexq.loadgen.cli;

import io.simplexq.engine.experiment.TraceLoad;
import io.simplexq.loadgen.config.FileOptions;
import io.simplexq.loadgen.config.Options;
import io.simplexq.loadgen.config.SystemOptions;
import io.simplexq.loadgen.config.TraceOptionsReader;
import io.simplexq.loadgen.study.plan.TraceExcerpt;
import io.simplexq.loadgen.study.plan.Workload;
import io.simplexq.model.code.Code;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.system.StorageSystem;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The traffic and the nodes that a plan's options give, under each code. Each file is read once.
 */
final class PlanWorkloads {
  private final Options options;
  private final Consumer<String> notes;
  private final SystemOptions reader = new SystemOptions();

  /** By the symbols that its keys are mapped to. */
  private final Map<Integer, TraceLoad> traces = new HashMap<>();

  private final Map<TraceLoad, TraceLoad> excerpts = new HashMap<>();
  private boolean notedTrace;

  PlanWorkloads(Options options, Consumer<String> notes) {
    this.options = options;
    this.notes = notes;
  }

  /** What was read from the files of service times. */
  List<String> serviceNotes() {
    return reader.files().notes();
  }

  /** At the given rates if there are any, unless a trace sets its own. */
  Workload under(Code code, @Nullable StorageSystem rates) {
    TraceLoad whole =
        traces.computeIfAbsent(
            SystemOptions.symbolStreams(options, code), count -> readTrace(count));
    Deployment deployment = reader.read(options, code, whole);
    FileOptions.requireFile(options, reader.files());
    if (whole != null) {
      return new Workload(
          deployment,
          excerpts.computeIfAbsent(
              whole, load -> new TraceLoad(new TraceExcerpt(load.trace()), load.speed())));
    }
    return new Workload(
        rates == null
            ? deployment
            : deployment.withStripe(
                deployment.stripe().withRates(rates.hotRate(), rates.coldRate())),
        null);
  }

  private @Nullable TraceLoad readTrace(int symbolCount) {
    TraceLoad trace = TraceOptionsReader.read(options, symbolCount);
    if (trace != null && !notedTrace) {
      notedTrace = true;
      TraceOptionsReader.notes(TraceOptionsReader.file(options), trace).forEach(notes);
    }
    return trace;
  }
}
