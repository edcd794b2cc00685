package io.simplexq.loadgen.cli;

import io.simplexq.emulator.net.HttpServer;
import io.simplexq.emulator.net.MetricsRoutes;
import io.simplexq.engine.experiment.Experiment;
import io.simplexq.engine.result.Result;
import io.simplexq.engine.sim.Simulation;
import io.simplexq.loadgen.config.ExperimentInput;
import io.simplexq.loadgen.config.Experiments;
import io.simplexq.loadgen.config.LiveOptionsReader;
import io.simplexq.loadgen.config.OptionKey;
import io.simplexq.loadgen.live.AsyncObserver;
import io.simplexq.loadgen.live.JitWarmup;
import io.simplexq.loadgen.live.LiveNodes;
import io.simplexq.loadgen.live.LiveOptions;
import io.simplexq.loadgen.live.LiveRun;
import io.simplexq.loadgen.live.Observer;
import io.simplexq.loadgen.report.RequestLog;
import io.simplexq.loadgen.report.metrics.ForecastCache;
import io.simplexq.loadgen.report.metrics.Monitor;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "run",
    description =
        "Start the nodes, load them (14 s a point by default), and show measured, simulated and"
            + " predicted.",
    customSynopsis = "simplexq run" + ScenarioCommand.SYNOPSIS,
    footer = {
      "",
      "Example:",
      "  simplexq run --service exp:20ms --hot 40,80 --cold 10 --duration 20s"
    })
final class RunCommand extends ScenarioCommand {
  /** Prometheus's example configuration scrapes every 15 s. */
  private static final long LAST_SCRAPE_SECONDS = 20;

  @Mixin ListenOptions ports = new ListenOptions();

  private volatile CompletableFuture<Boolean> scraped = new CompletableFuture<>();
  private volatile @Nullable Monitor monitor;

  @Override
  public boolean uses(OptionKey key) {
    return true;
  }

  @Override
  public Integer call() {
    ExperimentInput given = LiveOptionsReader.withCodeOfNodes(given());
    LiveOptions live = LiveOptionsReader.read(given.options());
    Experiments experiments = Experiments.of(given, Experiments.Use.RUN);
    FindingsWriter writer = new FindingsWriter(this, given.options(), experiments);
    Experiment first = experiments.all().get(0);
    terminal().windDownOnInterrupt();
    terminal().progress("starting the nodes", 0);
    try (HttpServer metrics = ports.serveMetrics(this::scrape);
        LiveNodes nodes = new LiveNodes(first.code(), live, first.seed(), terminal()::note)) {
      ForecastCache forecasts = new ForecastCache();
      if (metrics != null) {
        monitor = new Monitor(nodes, forecasts, experiments.stages());
        experiments
            .all()
            .forEach(
                experiment ->
                    experiment
                        .stages()
                        .forEach(stage -> forecasts.prepare(experiment, stage).join()));
        terminal().note("metrics on " + metrics.url("/metrics"));
      }
      JitWarmup.run(nodes, experiments.stages());
      int status;
      try (RequestLog log = writer.openLog()) {
        status = writer.present(runAll(nodes, experiments.all(), log), nodes.describe(), false);
      }
      if (metrics != null) {
        awaitLastScrape();
      }
      return status;
    }
  }

  private List<Result> runAll(LiveNodes nodes, List<Experiment> all, @Nullable RequestLog log) {

    List<LiveRun.Observations> runs = new ArrayList<>();
    for (int point = 0; point < all.size() && !terminal().isInterrupted(); point++) {
      Experiment experiment = all.get(point);
      String label =
          experiment.stages().get(0).setting().scheduler()
              + " ("
              + (point + 1)
              + " of "
              + all.size()
              + ")";
      Simulation.Watcher watcher =
          share -> {
            terminal().progress(label, (runs.size() + Math.min(1, share)) / all.size());
            return !terminal().isInterrupted();
          };
      Observer observer =
          log == null ? Observer.NONE : Observer.ofMeasured(log.next(experiment, "measured"));
      try (AsyncObserver asyncObserver =
          new AsyncObserver(monitor == null ? observer : observer.and(monitor))) {
        runs.add(
            LiveRun.run(
                nodes,
                experiment,
                log == null && monitor == null ? Observer.NONE : asyncObserver,
                watcher));
      }
    }
    return IntStream.range(0, runs.size())
        .parallel()
        .mapToObj(
            i ->
                Result.of(
                    all.get(i),
                    runs.get(i).measured(),
                    runs.get(i).simulated(),
                    Simulation.withoutCancelDelay(all.get(i), runs.get(i).simulated())))
        .flatMap(List::stream)
        .map(result -> terminal().isInterrupted() ? result : result.withLongRun())
        .toList();
  }

  private HttpServer.Answer scrape(HttpServer.Call call) {
    return MetricsRoutes.answer(
        call,
        () -> {
          CompletableFuture<Boolean> awaited = scraped;
          Monitor started = monitor;
          String text = started == null ? "" : started.scrape();
          awaited.completeOnTimeout(true, 300, TimeUnit.MILLISECONDS); // Time to send the answer.
          return text;
        });
  }

  private void awaitLastScrape() {
    scraped =
        new CompletableFuture<Boolean>()
            .completeOnTimeout(false, LAST_SCRAPE_SECONDS, TimeUnit.SECONDS);
    terminal().note("waiting up to " + LAST_SCRAPE_SECONDS + " s for a last scrape");
    terminal().awaitInterruptOr(scraped);
  }
}
