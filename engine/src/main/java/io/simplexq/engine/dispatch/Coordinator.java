package io.simplexq.engine.dispatch;

import static io.simplexq.model.text.Times.NEVER;
import static java.util.Objects.requireNonNull;

import io.simplexq.model.code.Code;
import io.simplexq.model.deployment.Placement;
import io.simplexq.model.deployment.RecoverySet;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Takes each request from its arrival to its end. A request is complete, by the replies' stamps, at
 * the earliest instant at which one set had finished. Every copy that ran past that instant is
 * cancelled as of then, and again if a late reply shows an earlier one. So a complete request
 * <em>lingers</em> a little before it is handed to the observer.
 *
 * <p>Not thread-safe.
 */
public final class Coordinator {
  /** What the requests of one stage share. */
  record Period(Setting setting, int stage, Scheduler scheduler) {}

  private final Placement placement;
  private final Cluster cluster;
  private final long lingerNanos;
  private final Consumer<Request> observer;
  private final Dispatcher dispatcher;
  private final RecoverySets[] setsOfSymbol;
  private final long[] lostNanos;
  private final OpenRequests open = new OpenRequests();
  private final Deque<Request> lingering = new ArrayDeque<>();
  private @Nullable Period period;
  private long arrivals;
  private long lastCompletedNanos = -1;
  private int backlogLimit;

  public Coordinator(
      Placement placement, Cluster cluster, long lingerNanos, Consumer<Request> observer) {
    Code code = placement.code();
    this.placement = placement;
    this.cluster = cluster;
    this.lingerNanos = lingerNanos;
    this.observer = observer;
    this.dispatcher = new Dispatcher(cluster, placement.nodes());
    this.setsOfSymbol =
        IntStream.range(0, code.symbols())
            .mapToObj(symbol -> RecoverySets.of(RecoverySet.of(code, symbol), code.nodes()))
            .toArray(RecoverySets[]::new);
    this.lostNanos = new long[placement.nodes()];
    // Bounds the memory of an overloaded run, whatever the size of the code.
    this.backlogLimit = Math.min(100_000, 400_000 / code.nodes());
  }

  /** Lowers the number of open requests past which new ones fail at once. */
  public void limitBacklog(int requests) {
    backlogLimit = Math.min(backlogLimit, requests);
  }

  public void begin(Setting setting, int stage) {
    Scheduler scheduler = setting.newScheduler().get();
    if (period != null) {
      scheduler.takeOver(period.scheduler());
    }
    period = new Period(setting, stage, scheduler);
  }

  public void arrive(Arrival arrival) {
    Request request =
        new Request(
            arrivals++,
            arrival,
            requireNonNull(period),
            setsOfSymbol[arrival.symbol()],
            placement.nodesOf(arrival.stripe()));
    boolean full = isFull();
    open.add(request);
    if (full) {
      giveUp(request, Outcome.FAILED);
    } else {
      dispatch(request, arrival.atNanos());
    }
  }

  /** A node's block has come. */
  public void replied(Request request, int node, long endNanos, long spentNanos) {
    int place = request.placeOf(node);
    if (request.isOpen()) {
      dispatcher.backlog[node]--;
      if ((request.primarySets >> request.sets.setOfPlace()[place] & 1) == 1) {
        dispatcher.freeNanos[node] = endNanos;
      }
    }
    request.setSpentNanos(place, spentNanos);
    stamp(request, place, endNanos);
  }

  /** A node says when a copy ended, with no block. That alone cannot complete a request. */
  public void restamped(Request request, int node, long endNanos) {
    int place = request.placeOf(node);
    if (!request.isOpen() || request.stampNanos(place) < NEVER) {
      stamp(request, place, endNanos);
    }
  }

  /** A node does not have a sound block for this request. */
  public void unreadable(Request request, int node) {
    if (request.isOpen()) {
      int place = request.placeOf(node);
      dispatcher.withdraw(request, place, cluster.nowNanos());
      request.setTicket(place, Request.UNREADABLE);
      recover(request);
    }
  }

  /** A node has gone, with every copy that it held, or has come back. */
  public void setDown(int node, boolean down) {
    dispatcher.down[node] = down;
    if (down) {
      for (Request request : open.snapshot()) {
        int place = request.placeOf(node);
        if (request.isOpen() && place >= 0 && request.awaits(place)) {
          dispatcher.withdraw(request, place, cluster.nowNanos());
          recover(request);
        }
      }
    }
  }

  /** When {@link #advance} next has a reminder to give. */
  public long deadlineNanos() {
    Dispatcher.Reminder next = dispatcher.reminders.peek();
    return next == null ? NEVER : next.atNanos();
  }

  /** Gives the reminders that are due, and lets go of the requests that have lingered enough. */
  public void advance(long nowNanos) {
    while (deadlineNanos() <= nowNanos) {
      Dispatcher.Reminder due = dispatcher.reminders.remove();
      if (due.request().isOpen()) {
        due.request().period.scheduler().reminded(due.request(), due.atNanos(), dispatcher);
      }
    }
    while (!lingering.isEmpty() && lingering.element().completedNanos + lingerNanos < nowNanos) {
      retire(lingering.remove());
    }
  }

  /** Gives up on whatever is open, and hands every request to the observer. */
  public void close() {
    // Newest first, so that no scheduler starts work for a request that is about to go.
    Deque<Request> newestFirst = new ArrayDeque<>();
    open.snapshot().forEach(newestFirst::addFirst);
    newestFirst.forEach(request -> giveUp(request, Outcome.UNFINISHED));
    dispatcher.reminders.clear();
    lingering.forEach(this::retire);
    lingering.clear();
  }

  public int openRequests() {
    return open.size();
  }

  public boolean isFull() {
    return open.size() >= backlogLimit;
  }

  /** The service time, so far, of a node's copies that were served in full but did not win. */
  public long lostNanos(int node) {
    return lostNanos[node];
  }

  private void dispatch(Request request, long nowNanos) {
    for (int set = 0; set < request.setCount(); set++) {
      if (dispatcher.isUsable(request, set)) {
        request.period.scheduler().dispatch(request, nowNanos, dispatcher);
        return;
      }
    }
    giveUp(request, Outcome.FAILED);
    request.period.scheduler().ended(request, nowNanos, dispatcher);
  }

  /** Dispatches a request again if it has lost a copy that it cannot do without. */
  private void recover(Request request) {
    if (request.primarySets != 0) {
      return;
    }
    for (int set = 0; set < request.setCount(); set++) {
      // A set that has another place to turn to keeps its copies.
      if (!(request.set(set).hasSpares() && dispatcher.isUsable(request, set))) {
        withdraw(request, set);
      }
    }
    request.resent = true;
    dispatch(request, cluster.nowNanos());
  }

  private void withdraw(Request request, int set) {
    for (int place : request.set(set).places()) {
      if (request.awaits(place)) {
        dispatcher.withdraw(request, place, cluster.nowNanos());
      }
    }
  }

  private void giveUp(Request request, Outcome outcome) {
    for (int set = 0; set < request.setCount(); set++) {
      withdraw(request, set);
    }
    end(request, outcome);
    retire(request);
  }

  private void stamp(Request request, int place, long endNanos) {
    if (!request.hasCopy(place)) {
      return;
    }
    request.stamp(place, endNanos);
    int set = request.sets.setOfPlace()[place];
    long finishedNanos = request.finishedNanos(set);
    if (finishedNanos < request.completedNanos) {
      complete(request, set, finishedNanos);
    } else if (finishedNanos == request.completedNanos && set < request.winner) {
      request.winner = set;
    }
  }

  private void complete(Request request, int set, long atNanos) {
    boolean first = request.isOpen();
    request.completedNanos = atNanos;
    request.winner = set;
    if (first) {
      end(request, cluster.decode(request) ? Outcome.OK : Outcome.CORRUPT);
    }
    int sent = 0;
    for (int place = 0; place < request.places(); place++) {
      sent += request.hasCopy(place) ? 1 : 0;
      if (request.hasCopy(place) && request.stampNanos(place) > atNanos) {
        dispatcher.backlog[request.node(place)] -= first && request.awaits(place) ? 1 : 0;
        cluster.cancel(request.node(place), request.ticket(place), atNanos);
      }
    }
    if (first) {
      request.period.scheduler().ended(request, atNanos, dispatcher);
      if (sent == request.set(set).needed()) {
        retire(request); // It had no other copies, so no late news can change anything.
      } else {
        lingering.add(request);
      }
    }
  }

  private void end(Request request, Outcome outcome) {
    request.outcome = outcome;
    request.latencyNanos = cluster.nowNanos() - request.arrivalNanos();
    request.blocks = null;
    open.remove(request);
  }

  private void retire(Request request) {
    int leftEarly = 0;
    for (int place = 0; place < request.places(); place++) {
      if (request.hasCopy(place)) {
        cluster.forget(request.node(place), request.ticket(place));
        leftEarly += request.stampNanos(place) <= lastCompletedNanos ? 1 : 0;
        // A copy that ended later was cancelled, and its node counts it.
        if (request.stampNanos(place) <= request.completedNanos && !request.isSource(place)) {
          lostNanos[request.node(place)] += request.spentNanos(place);
        }
      }
    }
    if (request.winner >= 0) {
      lastCompletedNanos = request.completedNanos;
    }
    request.startType = Math.min(leftEarly, request.setCount() - 1);
    observer.accept(request);
  }
}
