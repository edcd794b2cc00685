package io.simplexq.engine.sim;

import static io.simplexq.model.text.Times.NEVER;

import io.simplexq.engine.dispatch.Arrival;
import io.simplexq.engine.dispatch.Cluster;
import io.simplexq.engine.dispatch.Coordinator;
import io.simplexq.engine.dispatch.Request;
import io.simplexq.engine.dispatch.Setting;
import io.simplexq.engine.experiment.Experiment;
import io.simplexq.engine.experiment.Stage;
import io.simplexq.engine.queue.QueueStats;
import io.simplexq.engine.stats.NodeTotals;
import io.simplexq.model.deployment.CancelMode;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.deployment.Placement;
import io.simplexq.model.deployment.ReadRule;
import java.util.Arrays;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Gives the results of a {@link SimulatedCluster} in under half the time, for the experiments that
 * it {@link #fits}. In those no request can affect an earlier one, so each is served to its end as
 * it arrives, by Lindley's recursion, and a queue is just the instant at which its node is free:
 *
 * <pre>
 * end  = max(free, arrival) + service
 * free = max(free, min(end, completion))
 * </pre>
 *
 * <p>The coordinator and the scheduler are the usual ones. The observer hears of requests in the
 * order of their completion.
 */
final class LindleyCluster implements Cluster, VirtualCluster {
  private final Placement placement;
  private final Coordinator coordinator;
  private final Consumer<Request> observer;
  private final long warmupNanos;
  private final int backlogLimit;

  /** Those that have been served, and complete after the last arrival. */
  private final Queue<Request> ahead =
      new PriorityQueue<>((a, b) -> Long.compare(completedNanos(a), completedNanos(b)));

  // By node. The totals leave out the warm-up.
  private final long[] freeNanos;
  private final long[] busyNanos;
  private final long[] wastedNanos;

  // By place, for the request that is being served. NEVER where there is no copy, or no reply to
  // come.
  private final long[] beginNanos;
  private final long[] endNanos;
  private final long[] replyNanos;

  private long nowNanos;
  private boolean finished;

  LindleyCluster(Experiment experiment, Consumer<Request> observer) {
    Deployment deployment = experiment.deployment();
    this.observer = observer;
    placement = deployment.placement();
    coordinator = new Coordinator(deployment, this, 0, ahead::add);
    warmupNanos = experiment.warmupNanos();
    backlogLimit = Coordinator.backlogLimit(deployment);
    freeNanos = new long[deployment.nodes()];
    busyNanos = new long[deployment.nodes()];
    wastedNanos = new long[deployment.nodes()];
    beginNanos = new long[deployment.code().nodes()];
    endNanos = new long[beginNanos.length];
    replyNanos = new long[beginNanos.length];
  }

  /** One stage on healthy nodes of one slot, with copies that start and end with their request. */
  static boolean fits(Experiment experiment) {
    Setting setting = experiment.stages().get(0).setting();
    Deployment deployment = setting.deployment();
    ReadRule rule = setting.rule();
    boolean cancelsFreely =
        deployment.device().cancel() == CancelMode.ALL && experiment.cancelDelayNanos() == 0;
    return experiment.stages().size() == 1
        && experiment.faults().isEmpty()
        && deployment.device().slots() == 1
        && deployment.overheadSeconds() == 0
        && rule != null
        && rule.isOblivious()
        && (cancelsFreely || !rule.races());
  }

  @Override
  public void begin(Stage stage, int index, long atNanos) {
    nowNanos = atNanos;
    coordinator.begin(stage.setting(), index);
  }

  @Override
  public void arrive(Arrival arrival) {
    handOver(arrival.atNanos());
    Arrays.fill(beginNanos, NEVER);
    Arrays.fill(replyNanos, NEVER);
    Request request = coordinator.arrive(arrival, placement.nodesOf(arrival.stripe()));
    reply(request);
    occupyNodes(request);
    coordinator.advance(NEVER - 1); // No late news will come, so it need not linger.
    nowNanos = arrival.atNanos();
  }

  @Override
  public long read(Request request, int place, long startNanos, boolean opportunistic) {
    beginNanos[place] = Math.max(freeNanos[request.node(place)], startNanos);
    endNanos[place] = Math.min(beginNanos[place] + request.serviceNanos(place), NEVER);
    replyNanos[place] = endNanos[place];
    return 0;
  }

  /** {@link #occupyNodes} cuts the copies short. */
  @Override
  public void cancel(int node, long ticket, long atNanos, CancelMode mode) {}

  @Override
  public boolean decode(Request request) {
    return true;
  }

  @Override
  public long nowNanos() {
    return nowNanos;
  }

  @Override
  public boolean isFull() {
    return ahead.size() + coordinator.openRequests() >= backlogLimit;
  }

  @Override
  public NodeTotals totals() {
    return new NodeTotals(
        nowNanos,
        IntStream.range(0, freeNanos.length)
            .mapToObj(
                node ->
                    finished
                        ? new QueueStats(0, busyNanos[node], wastedNanos[node], 0, 0, 0)
                        : QueueStats.ZERO)
            .toList());
  }

  @Override
  public void finish() {
    handOver(NEVER);
    coordinator.close();
    handOver(NEVER);
    finished = true;
  }

  @Override
  public void setDown(int node, boolean down, long atNanos) {
    throw new UnsupportedOperationException("faults need a SimulatedCluster");
  }

  @Override
  public void setSlowdown(int node, double factor, long atNanos) {
    throw new UnsupportedOperationException("faults need a SimulatedCluster");
  }

  /** Gives the replies in order, up to the instant at which the request is complete. */
  private void reply(Request request) {
    int place = nextToReply();
    while (replyNanos[place] <= (request.isOpen() ? END_NANOS : nowNanos)) {
      nowNanos = replyNanos[place];
      replyNanos[place] = NEVER;
      coordinator.replied(request, request.node(place), nowNanos, nowNanos - beginNanos[place]);
      place = nextToReply();
    }
  }

  private int nextToReply() {
    return DeadlineTree.indexOfLeast(replyNanos, 0, replyNanos.length);
  }

  private void occupyNodes(Request request) {
    long completedNanos = request.isOpen() ? NEVER : nowNanos;
    for (int place = 0; place < beginNanos.length; place++) {
      if (beginNanos[place] < NEVER) {
        int node = request.node(place);
        long leaveNanos = Math.min(endNanos[place], completedNanos);
        long spentNanos = Math.max(0, leaveNanos - beginNanos[place]);
        freeNanos[node] = Math.max(freeNanos[node], leaveNanos);
        busyNanos[node] += leaveNanos > warmupNanos ? spentNanos : 0;
        wastedNanos[node] +=
            completedNanos > warmupNanos && !request.isSource(place) ? spentNanos : 0;
      }
    }
  }

  private void handOver(long untilNanos) {
    while (!ahead.isEmpty() && completedNanos(ahead.element()) <= untilNanos) {
      nowNanos = completedNanos(ahead.element());
      observer.accept(ahead.remove());
    }
  }

  private static long completedNanos(Request request) {
    return request.arrivalNanos() + request.latencyNanos();
  }
}
