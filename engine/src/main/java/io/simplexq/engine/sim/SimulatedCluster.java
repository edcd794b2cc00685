package io.simplexq.engine.sim;

import static io.simplexq.model.text.Times.NEVER;

import io.simplexq.engine.dispatch.Arrival;
import io.simplexq.engine.dispatch.Cluster;
import io.simplexq.engine.dispatch.Coordinator;
import io.simplexq.engine.dispatch.Request;
import io.simplexq.engine.experiment.Stage;
import io.simplexq.engine.queue.ServiceQueue;
import io.simplexq.engine.stats.Observation;
import io.simplexq.engine.traffic.TrafficSink;
import io.simplexq.model.deployment.Placement;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Nodes in virtual time. Before each event that it is told of, it catches up to that instant. */
public final class SimulatedCluster implements Cluster, TrafficSink {
  private final ServiceQueue<Request>[] queues;
  private final Coordinator coordinator;
  private final long cancelDelayNanos;
  private long nowNanos;

  @SuppressWarnings("unchecked") // Java has no generic arrays.
  public SimulatedCluster(Placement placement, long cancelDelayNanos, Consumer<Request> observer) {
    this.cancelDelayNanos = cancelDelayNanos;
    this.queues =
        IntStream.range(0, placement.nodes())
            .mapToObj(node -> new ServiceQueue<>(0, new Replies(node)))
            .toArray(ServiceQueue[]::new);
    this.coordinator = new Coordinator(placement, this, 0, observer);
  }

  public Coordinator coordinator() {
    return coordinator;
  }

  /** Handles the next service that ends, or reminder, by {@code limitNanos}. False if none does. */
  public boolean step(long limitNanos) {
    int first = 0;
    long dueNanos = NEVER;
    for (int node = 0; node < queues.length; node++) {
      if (queues[node].deadlineNanos() < dueNanos) {
        dueNanos = queues[node].deadlineNanos();
        first = node;
      }
    }
    long reminderNanos = coordinator.deadlineNanos();
    if (Math.min(dueNanos, reminderNanos) > limitNanos) {
      return false;
    }
    nowNanos = Math.max(nowNanos, Math.min(dueNanos, reminderNanos));
    if (!queues[first].advance(nowNanos)) {
      coordinator.advance(nowNanos);
    }
    return true;
  }

  public void advanceTo(long atNanos) {
    boolean more = true;
    while (more) {
      more = step(atNanos);
    }
    nowNanos = Math.max(nowNanos, atNanos);
    coordinator.advance(nowNanos);
  }

  /** Serves the open requests until {@code limitNanos} at most, and hands every request over. */
  public void finish(long limitNanos) {
    boolean more = true;
    while (more) {
      more = step(coordinator.openRequests() > 0 ? limitNanos : nowNanos);
    }
    coordinator.close();
  }

  public List<Observation.NodeUse> nodeUse() {
    return IntStream.range(0, queues.length)
        .mapToObj(node -> queues[node].stats(nowNanos).plusWasted(coordinator.lostNanos(node)))
        .map(stats -> Observation.NodeUse.of(stats, nowNanos))
        .toList();
  }

  @Override
  public void begin(Stage stage, int index, long atNanos) {
    advanceTo(atNanos);
    coordinator.begin(stage.setting(), index);
  }

  @Override
  public void arrive(Arrival arrival) {
    advanceTo(arrival.atNanos());
    coordinator.arrive(arrival);
  }

  @Override
  public void setDown(int node, boolean down, long atNanos) {
    advanceTo(atNanos);
    if (down) {
      queues[node].clear(nowNanos);
    }
    coordinator.setDown(node, down);
  }

  @Override
  public void setSlowdown(int node, double factor, long atNanos) {
    advanceTo(atNanos);
    queues[node].slowDown(factor, atNanos);
  }

  @Override
  public long nowNanos() {
    return nowNanos;
  }

  @Override
  public long read(Request request, int place, long startNanos, boolean opportunistic) {
    return queues[request.node(place)].submit(
        request, startNanos, request.serviceNanos(place), opportunistic, nowNanos);
  }

  @Override
  public void cancel(int node, long ticket, long atNanos) {
    queues[node].cancel(ticket, atNanos + cancelDelayNanos, nowNanos);
  }

  /** No bytes move in virtual time. */
  @Override
  public boolean decode(Request request) {
    return true;
  }

  private final class Replies implements ServiceQueue.Listener<Request> {
    private final int node;

    Replies(int node) {
      this.node = node;
    }

    @Override
    public void served(Request request, long endNanos, long spentNanos) {
      coordinator.replied(request, node, endNanos, spentNanos);
    }

    @Override
    public void restamped(Request request, long endNanos) {
      coordinator.restamped(request, node, endNanos);
    }
  }
}
