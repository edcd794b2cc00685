package io.simplexq.engine.dispatch;

import static io.simplexq.model.text.Times.NEVER;
import static java.util.Objects.requireNonNull;

import io.simplexq.model.code.Code;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.deployment.Placement;
import io.simplexq.model.distribution.Distribution;
import io.simplexq.model.text.Times;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.Optional;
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
  private final Placement placement;
  private final Cluster cluster;
  private final long lingerNanos;
  private final Consumer<Request> observer;
  private final Dispatcher dispatcher;
  private final RecoveryCatalog catalog;
  private final BitSet dataPlaces = new BitSet();
  private final long[] lostNanos;
  private final OpenRequests open = new OpenRequests();
  private final Deque<Request> lingering = new ArrayDeque<>();
  private @Nullable Period period;
  private long arrivals;
  private long lastCompletedNanos = -1;
  private int backlogLimit;

  /** Complete requests that are waiting out their overhead. */
  private int answering;

  public Coordinator(
      Deployment deployment, Cluster cluster, long lingerNanos, Consumer<Request> observer) {
    Code code = deployment.code();
    this.placement = deployment.placement();
    this.cluster = cluster;
    this.lingerNanos = lingerNanos;
    this.observer = observer;
    this.dispatcher = new Dispatcher(cluster, placement.nodes());
    this.catalog = new RecoveryCatalog(code);
    IntStream.range(0, code.symbols())
        .forEach(symbol -> dataPlaces.set(code.recoverySets(symbol)[0][0]));
    this.lostNanos = new long[placement.nodes()];
    this.backlogLimit = backlogLimit(deployment);
  }

  /** The open requests that bound an overloaded run's memory. Many slots keep many open. */
  public static int backlogLimit(Deployment deployment) {
    int places = deployment.code().nodes();
    int usual = Math.min(100_000, 400_000 / places);
    return deployment.cluster() == null && deployment.device().slots() == 1
        ? usual
        : Math.max(
            usual,
            Math.min(
                8_000_000 / (places + 8), 50 * deployment.nodes() * deployment.device().slots()));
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
    Deployment deployment = setting.deployment();
    period =
        new Period(
            setting,
            stage,
            scheduler,
            dataPlaces,
            IntStream.range(0, deployment.nodes())
                .mapToObj(deployment::service)
                .toArray(Distribution[]::new),
            deployment.device().cancel());
  }

  public void arrive(Arrival arrival) {
    arrive(arrival, placement.nodesOf(arrival.stripe()));
  }

  /** An arrival whose stripe lies on the given nodes, by place. */
  public Request arrive(Arrival arrival, int[] nodes) {
    Request request =
        new Request(
            arrivals++, arrival, requireNonNull(period), catalog.of(arrival.symbol()), nodes);
    boolean full = isFull();
    open.add(request);
    if (full) {
      giveUp(request, Outcome.FAILED);
    } else {
      dispatch(request, arrival.atNanos());
    }
    return request;
  }

  /** Its reader has hung up, so its copies are taken back if it is still open. */
  public void abandon(Request request) {
    if (request.isOpen()) {
      giveUp(request, Outcome.UNFINISHED);
      request.period.scheduler().ended(request, cluster.nowNanos(), dispatcher);
    }
  }

  /** A node's block has come. */
  public void replied(Request request, int node, long endNanos, long spentNanos) {
    int place = request.placeOf(node);
    if (request.isOpen()) {
      dispatcher.backlog[node]--;
    }
    request.copies.setSpentNanos(place, spentNanos);
    stamp(request, place, endNanos);
  }

  /** A node says when a copy ended, with no block. That alone cannot complete a request. */
  public void restamped(Request request, int node, long endNanos) {
    int place = request.placeOf(node);
    if (!request.isOpen() || request.copies.stampNanos(place) < NEVER) {
      stamp(request, place, endNanos);
    }
  }

  /** A node does not have a sound block for this request. */
  public void unreadable(Request request, int node) {
    if (request.isOpen()) {
      int place = request.placeOf(node);
      dispatcher.withdraw(request, place, cluster.nowNanos());
      dispatcher.anyNodeFailed = true;
      request.copies.setTicket(place, Copies.UNREADABLE);
      recover(request);
    }
  }

  /**
   * A node was busy when its opportunistic copy was to start. If the set cannot do without it, none
   * of the set's copies ever started.
   */
  public void declined(Request request, int node) {
    int place = request.placeOf(node);
    int set = request.sets.setOfPlace()[place];
    if (!request.isOpen() || !request.copies.awaits(place)) {
      return;
    }
    dispatcher.withdraw(request, place, request.offeredNanos);
    request.copiesSent--;
    for (int peer : request.set(set).places()) {
      if (request.copies.awaits(peer) && !request.sets.suffice(set, request.copies::has)) {
        dispatcher.withdraw(request, peer, request.offeredNanos);
        request.copiesSent--;
      }
    }
  }

  /** A node has gone, with every copy that it held, or has come back. */
  public void setDown(int node, boolean down) {
    dispatcher.anyNodeFailed = true;
    dispatcher.down[node] = down;
    if (down) {
      for (Request request : open.snapshot()) {
        int place = request.placeOf(node);
        if (request.isOpen() && place >= 0 && request.copies.awaits(place)) {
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
      if (due.answers()) {
        answering--;
        answer(due.request());
      } else if (due.request().isOpen()) {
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
    for (Dispatcher.Reminder reminder : dispatcher.reminders) {
      if (reminder.answers()) {
        reminder.request().outcome = Outcome.UNFINISHED;
        retire(reminder.request());
      }
    }
    dispatcher.reminders.clear();
    answering = 0;
    lingering.forEach(this::retire);
    lingering.clear();
  }

  /** Those that have had no answer yet. */
  public int openRequests() {
    return open.size() + answering;
  }

  public boolean isFull() {
    return open.size() >= backlogLimit || cluster.isOverfull();
  }

  /** The service time, so far, of a node's copies that were served in full but did not win. */
  public long lostNanos(int node) {
    return lostNanos[node];
  }

  private void dispatch(Request request, long nowNanos) {
    if (hasUsableSet(request) || findFallback(request)) {
      request.period.scheduler().dispatch(request, nowNanos, dispatcher);
    } else {
      giveUp(request, Outcome.FAILED);
      request.period.scheduler().ended(request, nowNanos, dispatcher);
    }
  }

  private boolean hasUsableSet(Request request) {
    for (int set = 0; set < request.setCount(); set++) {
      if (dispatcher.isUsable(request, set)) {
        return true;
      }
    }
    return false;
  }

  private boolean findFallback(Request request) {
    BitSet survivors = new BitSet();
    IntStream.range(0, request.places())
        .filter(place -> dispatcher.canAnswer(request, place))
        .forEach(survivors::set);
    Optional<RecoverySets> fallback = catalog.fallback(request.symbol(), survivors);
    request.sets = fallback.orElse(request.sets);
    return fallback.isPresent();
  }

  /** Dispatches a request again if it has lost a copy that it cannot do without. */
  private void recover(Request request) {
    if (request.primarySets == 0) {
      for (int set = 0; set < request.setCount(); set++) {
        // A set that can replace the lost node with a spare keeps its copies, unless they may be
        // thrown out.
        if (request.offeredNanos < NEVER
            || !request.set(set).hasSpares()
            || !dispatcher.isUsable(request, set)) {
          withdraw(request, set);
        }
      }
      request.resent = true;
      request.sets = catalog.of(request.symbol());
      dispatch(request, cluster.nowNanos());
    }
    // The replies in hand may be enough now: a fallback can be made of them, or the place that it
    // waited for has gone.
    for (int set = 0; request.isOpen() && set < request.setCount(); set++) {
      if (request.finishedNanos(set) < NEVER) {
        complete(request, set, cluster.nowNanos());
      }
    }
  }

  private void withdraw(Request request, int set) {
    for (int place : request.set(set).places()) {
      if (request.copies.awaits(place)) {
        dispatcher.withdraw(request, place, cluster.nowNanos());
      }
    }
  }

  private void giveUp(Request request, Outcome outcome) {
    for (int set = 0; set < request.setCount(); set++) {
      withdraw(request, set);
    }
    end(request, outcome);
    request.latencyNanos = cluster.nowNanos() - request.arrivalNanos();
    cluster.answered(request);
    retire(request);
  }

  private void stamp(Request request, int place, long endNanos) {
    if (!request.copies.has(place)) {
      return;
    }
    request.copies.stamp(place, endNanos);
    int set = request.sets.setOfPlace()[place];
    if (set < 0) {
      return; // A fallback has left this place out.
    }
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
    for (int place = 0; place < request.places(); place++) {
      if (request.copies.has(place) && request.copies.stampNanos(place) > atNanos) {
        dispatcher.backlog[request.node(place)] -= first && request.copies.awaits(place) ? 1 : 0;
        cluster.cancel(
            request.node(place), request.copies.ticket(place), atNanos, request.period.cancel());
      }
    }
    if (first) {
      request.period.scheduler().ended(request, atNanos, dispatcher);
      double overheadSeconds = request.setting().deployment().overheadSeconds();
      if (overheadSeconds == 0) {
        answer(request);
      } else {
        answering++;
        dispatcher.reminders.add(
            new Dispatcher.Reminder(atNanos + Times.toNanos(overheadSeconds), request, true));
      }
    }
  }

  /** The decoded bytes are in the reader's hands. */
  private void answer(Request request) {
    request.latencyNanos = cluster.nowNanos() - request.arrivalNanos();
    cluster.answered(request);
    if (request.copiesSent == request.set(request.winner).needed()) {
      retire(request); // It had no other copies, so no late news can change anything.
    } else {
      lingering.add(request);
    }
  }

  private void end(Request request, Outcome outcome) {
    request.outcome = outcome;
    request.blocks = null;
    open.remove(request);
  }

  private void retire(Request request) {
    cluster.forget(request);
    Copies copies = request.copies;
    int leftEarly = 0;
    for (int rank = 0; rank < copies.stamped(); rank++) {
      int place = copies.ranked(rank);
      leftEarly += copies.stampNanos(place) <= lastCompletedNanos ? 1 : 0;
      // A copy that ended after the request did was cancelled, and its node counts it.
      if (copies.stampNanos(place) <= request.completedNanos && !request.isSource(place)) {
        lostNanos[request.node(place)] += copies.spentNanos(place);
      }
    }
    if (request.winner >= 0) {
      lastCompletedNanos = request.completedNanos;
    }
    request.startType = Math.min(leftEarly, request.setCount() - 1);
    observer.accept(request);
  }
}
