package io.simplexq.engine.dispatch;

import static io.simplexq.model.text.Times.NEVER;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.function.IntToDoubleFunction;

/** What a {@link Scheduler} can see of a request's recovery sets, and do with them. */
public final class Dispatcher {
  /** The cost under which places are chosen at random. */
  public static final IntToDoubleFunction ANY = place -> 1;

  /** A timer. It ends a complete request's overhead, or calls {@link Scheduler#reminded}. */
  record Reminder(long atNanos, Request request, boolean endsOverhead) {}

  /** A request's draws from this index on rank its places, and lower ones are the scheduler's. */
  private static final int PLACE_DRAWS = 1 << 10;

  /** Each cost is raised by a random share of up to this, to break ties. */
  private static final double TIE_BREAK = 1e-7;

  private final Cluster cluster;

  // By node.
  final boolean[] down;
  final int[] backlog;

  final PriorityQueue<Reminder> reminders =
      new PriorityQueue<>(Comparator.comparingLong(Reminder::atNanos));

  /** Until a node has been down or short of a block, every set is usable. */
  boolean anyNodeFailed;

  Dispatcher(Cluster cluster, int nodes) {
    this.cluster = cluster;
    this.down = new boolean[nodes];
    this.backlog = new int[nodes];
  }

  /**
   * Whether as many of the set's places as it needs have replied, or are up and may have the block.
   */
  public boolean isUsable(Request request, int set) {
    return !anyNodeFailed || request.sets.suffice(set, place -> canAnswer(request, place));
  }

  /** Whether as many of them as it needs may have a free slot. The nodes have the last word. */
  public boolean mayBeIdle(Request request, int set) {
    return request.sets.suffice(set, place -> mayBeIdleAt(request, place));
  }

  /** The copies on a node that have neither ended nor been cancelled. */
  public int backlog(int node) {
    return cluster.backlog(node, backlog[node]);
  }

  /** Queues a copy at every place that can answer, in every usable set. */
  public void sendAll(Request request, long startNanos) {
    for (int set = 0; set < request.setCount(); set++) {
      request.primarySets |= isUsable(request, set) ? 1L << set : 0;
    }
    for (int place = 0; place < request.places(); place++) {
      int set = request.sets.setOfPlace()[place];
      if (set >= 0 && (request.primarySets >> set & 1) == 1) {
        read(request, place, startNanos, false);
      }
    }
  }

  /** Queues copies at as many places of a usable set as it needs, chosen at random. */
  public void send(Request request, int set, long startNanos) {
    send(request, set, startNanos, ANY, 0);
  }

  /** The same at the places that cost least, and at so many spare ones as far as there are any. */
  public void send(
      Request request, int set, long startNanos, IntToDoubleFunction cost, int spares) {
    request.primarySets |= 1L << set;
    for (int place : cheapest(request, set, cost)) {
      read(request, place, startNanos, false);
    }
    if (spares > 0) {
      // The places that have a copy come first.
      int[] ranked = ranked(request, set, cost);
      for (int i = 0; i < Math.min(ranked.length, request.set(set).needed() + spares); i++) {
        read(request, ranked[i], startNanos, false);
      }
    }
  }

  /**
   * As {@link #send}, for a request that has proved slow. The new copies are counted as its hedge.
   */
  public void hedge(Request request, int set, long startNanos, int spares) {
    BitSet added = new BitSet();
    for (int place : request.set(set).places()) {
      added.set(place, !request.copies.has(place));
    }
    send(request, set, startNanos, ANY, spares);
    for (int place : request.set(set).places()) {
      added.set(place, added.get(place) && request.copies.has(place));
    }
    request.hedges = added.isEmpty() ? null : added;
  }

  /** Makes a request wait for the first of its places that has a copy, as well as for a set. */
  public void waitForFirstPlace(Request request) {
    request.waitsForFirst = true;
  }

  /**
   * As many places of a usable set as it needs: those that have a copy, then the cheapest, and
   * among equals any.
   */
  public int[] cheapest(Request request, int set, IntToDoubleFunction cost) {
    return request.set(set).hasSpares()
        ? request.sets.firstEnough(set, ranked(request, set, cost))
        : request.set(set).places();
  }

  /**
   * Starts <em>opportunistic</em> copies on a set. They never queue, and any other copy throws them
   * out. A node that was busy at their start declines its copy.
   */
  public void offer(Request request, int set, long startNanos) {
    request.offeredNanos = startNanos;
    for (int place : request.set(set).places()) {
      if (mayBeIdleAt(request, place)) {
        read(request, place, startNanos, true);
      }
    }
  }

  /** Has {@link Scheduler#reminded} called at an instant, if the request is still open then. */
  public void remind(Request request, long atNanos) {
    reminders.add(new Reminder(atNanos, request, false));
  }

  /** Takes back a copy that has not been answered, so that the place can be sent another. */
  void withdraw(Request request, int place, long atNanos) {
    long ticket = request.copies.ticket(place);
    int set = request.sets.setOfPlace()[place];
    request.copies.setTicket(place, Copies.NONE);
    if (!request.sets.suffice(set, request.copies::has)) {
      request.primarySets &= ~(1L << set);
    }
    backlog[request.node(place)]--;
    cluster.cancel(request.node(place), ticket, atNanos, request.context.cancel());
    cluster.forget(request.node(place), ticket);
  }

  /** Takes back, as of now, each copy of a set that has not been answered. */
  void withdrawSet(Request request, int set) {
    for (int place : request.set(set).places()) {
      if (request.copies.awaits(place)) {
        withdraw(request, place, cluster.nowNanos());
      }
    }
  }

  /**
   * The places of a set that can answer, in the order of {@link #cheapest}. There are few, so an
   * insertion sort is the quickest.
   */
  private int[] ranked(Request request, int set, IntToDoubleFunction cost) {
    int[] places = new int[request.set(set).places().length];
    double[] ranks = new double[places.length];
    int count = 0;
    for (int place : request.set(set).places()) {
      if (canAnswer(request, place)) {
        double rank =
            request.copies.has(place)
                ? -1
                : (cost.applyAsDouble(place) + Double.MIN_NORMAL)
                    * (1 + TIE_BREAK * request.draw(PLACE_DRAWS + place));
        int at = count++;
        for (; at > 0 && ranks[at - 1] > rank; at--) {
          places[at] = places[at - 1];
          ranks[at] = ranks[at - 1];
        }
        places[at] = place;
        ranks[at] = rank;
      }
    }
    return Arrays.copyOf(places, count);
  }

  boolean canAnswer(Request request, int place) {
    return request.copies.stampNanos(place) < NEVER
        || (!down[request.node(place)] && request.copies.ticket(place) != Copies.UNREADABLE);
  }

  private boolean mayBeIdleAt(Request request, int place) {
    return cluster.mayHaveFreeSlot(request.node(place)) && canAnswer(request, place);
  }

  private void read(Request request, int place, long startNanos, boolean opportunistic) {
    if (request.copies.ticket(place) == Copies.NONE && !down[request.node(place)]) {
      backlog[request.node(place)]++;
      request.copiesSent++;
      request.copies.setTicket(place, cluster.read(request, place, startNanos, opportunistic));
    }
  }
}
