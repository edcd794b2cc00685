package io.simplexq.engine.dispatch;

import static io.simplexq.model.text.Times.NEVER;

import io.simplexq.model.text.Times;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;

/**
 * Ends requests. A request is complete, by the replies' stamps, at the earliest instant at which
 * one set had finished. Every copy that ran past that instant is cancelled as of then, and again if
 * a late reply shows an earlier one. So a complete request <em>lingers</em> a little before it
 * <em>retires</em>, which hands it to the observer.
 */
final class RequestCompleter {
  private final Cluster cluster;
  private final Dispatcher dispatcher;
  private final OpenRequests open;
  private final long lingerNanos;
  private final Consumer<Request> observer;
  private final Deque<Request> lingering = new ArrayDeque<>();
  private long lastCompletedNanos = -1;

  /** By node, the service time of the copies that were served in full but did not win. */
  final long[] lostNanos;

  /** The complete requests that are waiting out their overhead. */
  int inOverhead;

  RequestCompleter(
      Cluster cluster,
      Dispatcher dispatcher,
      OpenRequests open,
      long lingerNanos,
      Consumer<Request> observer) {
    this.cluster = cluster;
    this.dispatcher = dispatcher;
    this.open = open;
    this.lingerNanos = lingerNanos;
    this.observer = observer;
    this.lostNanos = new long[dispatcher.backlog.length];
  }

  /**
   * Notes when a copy ended, which may complete its request, or show that it was complete sooner.
   */
  void stamp(Request request, int place, long endNanos, long spentNanos) {
    if (!request.copies.has(place)) {
      return;
    }
    request.copies.setSpentNanos(place, spentNanos);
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

  /** Completes an open request now, if the replies in hand are enough for one of its sets. */
  void completeIfAnswered(Request request) {
    for (int set = 0; request.isOpen() && set < request.setCount(); set++) {
      if (request.finishedNanos(set) < NEVER) {
        complete(request, set, cluster.nowNanos());
      }
    }
  }

  /** Ends an open request with no answer, and takes its copies back. */
  void giveUp(Request request, Outcome outcome) {
    for (int set = 0; set < request.setCount(); set++) {
      dispatcher.withdrawSet(request, set);
    }
    end(request, outcome);
    request.latencyNanos = cluster.nowNanos() - request.arrivalNanos();
    cluster.answered(request);
    retire(request);
  }

  void overheadEnded(Request request) {
    inOverhead--;
    answer(request);
  }

  /** Retires the requests that have lingered enough. */
  void advance(long nowNanos) {
    while (!lingering.isEmpty() && lingering.element().completedNanos + lingerNanos < nowNanos) {
      retire(lingering.remove());
    }
  }

  /** Gives up on whatever has had no answer, and retires every request. */
  void close() {
    // Newest first, so that no scheduler starts work for a request that is about to go.
    Deque<Request> newestFirst = new ArrayDeque<>();
    open.snapshot().forEach(newestFirst::addFirst);
    newestFirst.forEach(request -> giveUp(request, Outcome.UNFINISHED));
    for (Dispatcher.Reminder reminder : dispatcher.reminders) {
      if (reminder.endsOverhead()) {
        reminder.request().outcome = Outcome.UNFINISHED;
        retire(reminder.request());
      }
    }
    dispatcher.reminders.clear();
    inOverhead = 0;
    lingering.forEach(this::retire);
    lingering.clear();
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
            request.node(place), request.copies.ticket(place), atNanos, request.context.cancel());
      }
    }
    if (first) {
      request.context.scheduler().ended(request, atNanos, dispatcher);
      double overheadSeconds = request.setting().deployment().overheadSeconds();
      if (overheadSeconds == 0) {
        answer(request);
      } else {
        inOverhead++;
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
