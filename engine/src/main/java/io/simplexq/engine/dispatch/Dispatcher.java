package io.simplexq.engine.dispatch;

import static io.simplexq.model.text.Times.NEVER;

import io.simplexq.model.deployment.RecoverySet;
import java.util.Arrays;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;

/** What a {@link Scheduler} can see of a request's recovery sets, and do with them. */
public final class Dispatcher {
  record Reminder(long atNanos, Request request) {}

  /** A request's draws from this index on rank its places, and lower ones are the scheduler's. */
  private static final int PLACE_DRAWS = 1 << 10;

  private final Cluster cluster;

  // By node.
  final boolean[] down;
  final int[] backlog;
  final long[] freeNanos;

  final PriorityQueue<Reminder> reminders =
      new PriorityQueue<>(Comparator.comparingLong(Reminder::atNanos));

  Dispatcher(Cluster cluster, int nodes) {
    this.cluster = cluster;
    this.down = new boolean[nodes];
    this.backlog = new int[nodes];
    this.freeNanos = new long[nodes];
  }

  /**
   * Whether as many of the set's places as it needs have replied, or are up and may have the block.
   */
  public boolean isUsable(Request request, int set) {
    return suffice(request, set, place -> canAnswer(request, place));
  }

  /** Whether as many of them as it needs had, as far as is known, nothing to do at an instant. */
  public boolean isIdle(Request request, int set, long atNanos) {
    return suffice(request, set, place -> isIdlePlace(request, place, atNanos));
  }

  /** The copies on a node that have been neither answered nor cancelled. */
  public int backlog(int node) {
    return backlog[node];
  }

  /** Queues a copy at every place of a usable set that can answer. */
  public void sendAll(Request request, int set, long startNanos) {
    request.primarySets |= 1L << set;
    for (int place : request.set(set).places()) {
      read(request, place, startNanos, false);
    }
  }

  /** Queues copies at as many places of a usable set as it needs, chosen at random. */
  public void send(Request request, int set, long startNanos) {
    send(request, set, startNanos, place -> 0);
  }

  /** The same at the places that cost least. */
  public void send(Request request, int set, long startNanos, IntToDoubleFunction cost) {
    request.primarySets |= 1L << set;
    for (int place : cheapest(request, set, cost)) {
      read(request, place, startNanos, false);
    }
  }

  /**
   * As many places of a usable set as it needs: those that have a copy, then the cheapest, and
   * among equals any.
   */
  public int[] cheapest(Request request, int set, IntToDoubleFunction cost) {
    RecoverySet places = request.set(set);
    if (!places.hasSpares()) {
      return places.places();
    }
    return Arrays.stream(places.places())
        .filter(place -> canAnswer(request, place))
        .boxed()
        .sorted(
            Comparator.comparing((Integer place) -> !request.hasCopy(place))
                .thenComparingDouble(cost::applyAsDouble)
                .thenComparingDouble(place -> request.draw(PLACE_DRAWS + place)))
        .limit(places.needed())
        .mapToInt(place -> place)
        .toArray();
  }

  /**
   * Starts <em>opportunistic</em> copies on an idle set: they never queue, and any other copy
   * throws them out.
   */
  public void offer(Request request, int set, long startNanos) {
    for (int place : request.set(set).places()) {
      if (isIdlePlace(request, place, startNanos)) {
        read(request, place, startNanos, true);
      }
    }
  }

  /** Has {@link Scheduler#reminded} called at an instant, if the request is still open then. */
  public void remind(Request request, long atNanos) {
    reminders.add(new Reminder(atNanos, request));
  }

  /** Takes back a copy that has not been answered, so that the place can be sent another. */
  void withdraw(Request request, int place, long nowNanos) {
    long ticket = request.ticket(place);
    int set = request.sets.setOfPlace()[place];
    request.setTicket(place, Request.NO_COPY);
    if (!suffice(request, set, request::hasCopy)) {
      request.primarySets &= ~(1L << set);
    }
    backlog[request.node(place)]--;
    cluster.cancel(request.node(place), ticket, nowNanos);
    cluster.forget(request.node(place), ticket);
  }

  private static boolean suffice(Request request, int set, IntPredicate counts) {
    int count = 0;
    for (int place : request.set(set).places()) {
      count += counts.test(place) ? 1 : 0;
    }
    return count >= request.set(set).needed();
  }

  private boolean canAnswer(Request request, int place) {
    return request.stampNanos(place) < NEVER
        || (!down[request.node(place)] && request.ticket(place) != Request.UNREADABLE);
  }

  private boolean isIdlePlace(Request request, int place, long atNanos) {
    int node = request.node(place);
    return backlog[node] == 0 && freeNanos[node] <= atNanos && canAnswer(request, place);
  }

  private void read(Request request, int place, long startNanos, boolean opportunistic) {
    if (request.ticket(place) == Request.NO_COPY && !down[request.node(place)]) {
      backlog[request.node(place)]++;
      request.setTicket(place, cluster.read(request, place, startNanos, opportunistic));
    }
  }
}
