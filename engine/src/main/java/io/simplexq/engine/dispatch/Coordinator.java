package io.simplexq.engine.dispatch;

import static io.simplexq.model.text.Times.NEVER;
import static java.util.Objects.requireNonNull;

import io.simplexq.model.code.Code;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.deployment.Placement;
import io.simplexq.model.deployment.RecoverySet;
import io.simplexq.model.distribution.Distribution;
import java.util.BitSet;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Takes each request from its arrival to its end. It gives an arrival to the scheduler, and does so
 * again if failures take the copies that the request needs. Replies go on to {@link
 * RequestCompleter}.
 *
 * <p>Not thread-safe.
 */
public final class Coordinator {
  private final Placement placement;
  private final Cluster cluster;
  private final Dispatcher dispatcher;
  private final RequestCompleter completer;
  private final RecoveryCatalog catalog;
  private final BitSet dataPlaces = new BitSet();

  private final OpenRequests open = new OpenRequests();

  private @Nullable StageContext context;
  private long arrivals;

  private int backlogLimit;

  public Coordinator(
      Deployment deployment, Cluster cluster, long lingerNanos, Consumer<Request> observer) {
    Code code = deployment.code();
    this.placement = deployment.placement();
    this.cluster = cluster;

    this.dispatcher = new Dispatcher(cluster, placement.nodes());
    this.completer = new RequestCompleter(cluster, dispatcher, open, lingerNanos, observer);
    this.catalog = new RecoveryCatalog(code);
    IntStream.range(0, code.symbols())
        .forEach(symbol -> dataPlaces.set(RecoverySet.systematicPlace(code, symbol)));

    this.backlogLimit = backlogLimit(deployment);
  }

  /**
   * The most requests that may be open; past it a new one fails. It bounds memory under overload,
   * and is higher for a cluster or several slots, where more are open in normal work.
   */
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
    if (context != null) {
      scheduler.takeOver(context.scheduler());
    }
    Deployment deployment = setting.deployment();
    context =
        new StageContext(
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
            arrivals++, arrival, requireNonNull(context), catalog.of(arrival.symbol()), nodes);
    boolean full = isFull();
    open.add(request);
    if (full) {
      completer.giveUp(request, Outcome.FAILED);
    } else {
      dispatch(request, arrival.atNanos());
    }
    return request;
  }

  /** Its reader has hung up, so its copies are taken back if it is still open. */
  public void abandon(Request request) {
    if (request.isOpen()) {
      completer.giveUp(request, Outcome.UNFINISHED);
      request.context.scheduler().ended(request, cluster.nowNanos(), dispatcher);
    }
  }

  /** A node's block has come. */
  public void replied(Request request, int node, long endNanos, long spentNanos) {
    int place = request.placeOf(node);
    if (request.isOpen()) {
      dispatcher.backlog[node]--;
    }
    completer.stamp(request, place, endNanos, spentNanos);
  }

  /** A node says when a copy ended, with no block. That alone cannot complete a request. */
  public void restamped(Request request, int node, long endNanos, long spentNanos) {
    int place = request.placeOf(node);
    if (!request.isOpen() || request.copies.stampNanos(place) < NEVER) {
      completer.stamp(request, place, endNanos, spentNanos);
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
      if (due.endsOverhead()) {
        completer.overheadEnded(due.request());
      } else if (due.request().isOpen()) {
        due.request().context.scheduler().reminded(due.request(), due.atNanos(), dispatcher);
      }
    }
    completer.advance(nowNanos);
  }

  /** Gives up on whatever is open, and hands every request to the observer. */
  public void close() {
    completer.close();
  }

  /** Those that have had no answer yet. */
  public int openRequests() {
    return open.size() + completer.inOverhead;
  }

  /** See {@link Dispatcher#backlog}. */
  public int backlog(int node) {
    return dispatcher.backlog(node);
  }

  public boolean isFull() {
    return open.size() >= backlogLimit || cluster.isOverfull();
  }

  /** The service time, so far, of a node's copies that were served in full but did not win. */
  public long lostNanos(int node) {
    return completer.lostNanos[node];
  }

  private void dispatch(Request request, long nowNanos) {
    if (hasUsableSet(request) || findFallback(request)) {
      request.context.scheduler().dispatch(request, nowNanos, dispatcher);
    } else {
      completer.giveUp(request, Outcome.FAILED);
      request.context.scheduler().ended(request, nowNanos, dispatcher);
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
        // A set keeps its copies only if it is still usable, has spare places, and none is
        // opportunistic.
        if (request.offeredNanos < NEVER
            || !request.set(set).hasSpares()
            || !dispatcher.isUsable(request, set)) {
          dispatcher.withdrawSet(request, set);
        }
      }
      request.resent = true;
      request.sets = catalog.of(request.symbol());
      dispatch(request, cluster.nowNanos());
    }
    // The replies in hand may now be enough: they may form the fallback set, or the lost node may
    // be the one that ceph-fast-read was waiting for.
    completer.completeIfAnswered(request);
  }
}
