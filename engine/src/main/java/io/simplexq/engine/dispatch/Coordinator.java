package io.simplexq.engine.dispatch;

import static java.util.Objects.requireNonNull;

import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.deployment.Placement;
import io.simplexq.model.distribution.Distribution;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Takes each operation from its arrival to its end. It is told of arrivals, replies and failures,
 * and has the {@link Dispatcher} and the {@link Completer} act on them.
 *
 * <p>Not thread-safe.
 */
public final class Coordinator {
  private final Placement placement;
  private final Cluster cluster;
  private final Dispatcher dispatcher;
  private final Completer completer;
  private final RecoveryCatalog catalog;
  private @Nullable StageContext context;
  private long arrivals;
  private int backlogLimit;

  public Coordinator(
      Deployment deployment, Cluster cluster, long lingerNanos, Consumer<Operation> observer) {
    this.placement = deployment.placement();
    this.cluster = cluster;
    this.dispatcher = new Dispatcher(cluster, placement.nodes());
    this.completer = new Completer(cluster, dispatcher, placement.nodes(), lingerNanos, observer);
    this.catalog = new RecoveryCatalog(deployment.code());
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
            catalog,
            IntStream.range(0, deployment.nodes())
                .mapToObj(deployment::service)
                .toArray(Distribution[]::new),
            deployment.device().cancel());
  }

  public Operation arrive(Arrival arrival) {
    return arrive(arrival, placement.nodesOf(arrival.stripe()));
  }

  /** An arrival whose stripe lies on the given nodes, by place. */
  public Operation arrive(Arrival arrival, int[] nodes) {
    Operation operation = new ReadRequest(arrivals++, arrival, requireNonNull(context), nodes);
    boolean full = isFull();
    completer.open().add(operation);
    if (full) {
      completer.giveUp(operation, Outcome.FAILED, arrival.atNanos());
    } else {
      completer.send(operation, arrival.atNanos());
    }
    return operation;
  }

  /** Its client has hung up, so its copies are taken back if it is still open. */
  public void abandon(Operation operation) {
    if (operation.isOpen()) {
      completer.giveUp(operation, Outcome.UNFINISHED, cluster.nowNanos());
    }
  }

  /** A node has served a copy, and sent its block. */
  public void replied(Round round, int node, long endNanos, long spentNanos) {
    if (round.isOpen()) {
      dispatcher.replied(node);
    }
    completer.stamp(round, round.placeOf(node), endNanos, spentNanos);
  }

  /** A node says when a copy ended, with no block. That alone cannot complete a round. */
  public void restamped(Round round, int node, long endNanos, long spentNanos) {
    int place = round.placeOf(node);
    if (!round.isOpen() || round.hasReplied(place)) {
      completer.stamp(round, place, endNanos, spentNanos);
    }
  }

  /** A node does not have a sound block for this round. */
  public void unreadable(Round round, int node) {
    if (round.isOpen()) {
      dispatcher.withdraw(round, round.placeOf(node), true);
      dispatcher.markUnreadable(round, round.placeOf(node));
      completer.recover(round);
    }
  }

  /**
   * A node was busy when its opportunistic copy was to start. If the set cannot do without it, none
   * of the set's copies ever started.
   */
  public void declined(Round round, int node) {
    int place = round.placeOf(node);
    if (!round.isOpen() || !round.awaits(place)) {
      return;
    }
    int set = round.sets().setOfPlace()[place];
    dispatcher.withdraw(round, place, false);
    for (int peer : round.sets().all()[set].places()) {
      if (round.awaits(peer) && !round.sets().suffice(set, round::hasCopy)) {
        dispatcher.withdraw(round, peer, false);
      }
    }
  }

  /** A node has gone, with every copy that it held, or has come back. */
  public void setDown(int node, boolean down) {
    dispatcher.setDown(node, down);
    if (!down) {
      return;
    }
    for (Operation operation : completer.open().snapshot()) {
      Round round = operation.round();
      int place = round.placeOf(node);
      if (round.isOpen() && place >= 0 && round.awaits(place)) {
        dispatcher.withdraw(round, place, true);
        completer.recover(round);
      }
    }
  }

  /** When {@link #advance} next has a timer to run. */
  public long deadlineNanos() {
    return dispatcher.timers().deadlineNanos();
  }

  /** Runs the timers that are due, and lets go of the operations that have lingered enough. */
  public void advance(long nowNanos) {
    dispatcher.timers().runDue(nowNanos);
    dispatcher.sendWithheld(completer.open());
    completer.advance(nowNanos);
  }

  /** Gives up on whatever is open, and hands every operation to the observer. */
  public void close() {
    completer.close();
    dispatcher.timers().clear();
  }

  /** Those that have had no answer yet. */
  public int openRequests() {
    return completer.unanswered();
  }

  /** See {@link Dispatcher#backlog}. */
  public int backlog(int node) {
    return dispatcher.backlog(node);
  }

  public boolean isFull() {
    return completer.open().size() >= backlogLimit;
  }

  /** The service time, so far, of a node's copies that were served in full but did not win. */
  public long lostNanos(int node) {
    return completer.lostNanos(node);
  }
}
