package io.simplexq.engine.dispatch;

import static io.simplexq.model.text.Times.NEVER;
import static java.util.Objects.requireNonNull;

import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.deployment.KeyedRandom;
import io.simplexq.model.deployment.RecoverySet;
import io.simplexq.model.deployment.RequestClass;
import io.simplexq.model.matrix.GeneratorMatrix;
import io.simplexq.model.matrix.Span;
import io.simplexq.model.text.Times;
import java.util.BitSet;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** One read, and its {@link Copies}. */
public final class Request {
  /** The stage of a request that is not measured. */
  public static final int WARM_UP = -1;

  /** Draws below this index are service times, one for each place. */
  private static final int OTHER_DRAWS = 1 << 10;

  private static final long LONGEST_SERVICE_NANOS = NEVER / 8;

  final StageContext context;

  final Copies copies;
  private final long id;
  private final Arrival arrival;
  private final int[] nodes;

  RecoverySets sets;

  /** One bit for each set that was sent queueing copies, and can complete with them. */
  long primarySets;

  byte @Nullable [][] blocks;
  boolean resent;
  int copiesSent;

  /** When its opportunistic copies were to start, if it has any. */
  long offeredNanos = NEVER;

  /** The places that were sent a copy only when the request proved slow. */
  @Nullable BitSet hedges;

  /** Whether it also waits for the first place that has a copy. */
  boolean waitsForFirst;

  int winner = -1;
  int startType;
  long completedNanos = NEVER;
  long latencyNanos;
  @Nullable Outcome outcome;
  @Nullable Request older;
  @Nullable Request newer;

  Request(long id, Arrival arrival, StageContext context, RecoverySets sets, int[] nodes) {
    this.id = id;
    this.arrival = arrival;
    this.context = context;
    this.sets = sets;
    this.nodes = nodes;
    this.copies = new Copies(nodes.length);
  }

  /** Its number in the order of arrival, from 0. */
  public long id() {
    return id;
  }

  public Arrival arrival() {
    return arrival;
  }

  public RequestClass type() {
    return arrival.type();
  }

  /** Its own class, and the one that this is a part of, if any. */
  public List<RequestClass> classes() {
    return type().within(setting().deployment().leadClass());
  }

  /** The symbol that it wants, or {@link Deployment#WHOLE_STRIPE}. */
  public int symbol() {
    return arrival.symbol();
  }

  public boolean readsStripe() {
    return symbol() == Deployment.WHOLE_STRIPE;
  }

  public long stripe() {
    return arrival.stripe();
  }

  /** When it was meant to arrive, however late the generator was. */
  public long arrivalNanos() {
    return arrival.atNanos();
  }

  public Setting setting() {
    return context.setting();
  }

  public int stage() {
    return context.stage();
  }

  public int setCount() {
    return sets.all().length;
  }

  /**
   * One of its recovery sets. Set 0 is the systematic node; a stripe read has one set, of every
   * place.
   */
  public RecoverySet set(int set) {
    return sets.all()[set];
  }

  public int places() {
    return nodes.length;
  }

  public int node(int place) {
    return nodes[place];
  }

  /** The place that a node has in its stripe, or -1. */
  public int placeOf(int node) {
    if (node < nodes.length && nodes[node] == node) {
      return node;
    }
    int place = nodes.length - 1;
    while (place >= 0 && nodes[place] != node) {
      place--;
    }
    return place;
  }

  /** Hands over the node and the ticket of each copy. */
  public void forEachCopy(BiConsumer<Integer, Long> action) {
    for (int place = 0; place < nodes.length; place++) {
      if (copies.has(place)) {
        action.accept(nodes[place], copies.ticket(place));
      }
    }
  }

  /** Whether failures have made the scheduler send it again. */
  public boolean isResent() {
    return resent;
  }

  /** A uniform number on (0, 1) for a scheduler's choice, the same in every run with this seed. */
  public double draw(int choice) {
    return KeyedRandom.uniform(arrival.randomKey(), OTHER_DRAWS + choice);
  }

  /** The service time that its copy takes at a place. */
  public long serviceNanos(int place) {
    double seconds =
        context.serviceOfNode()[nodes[place]].inverseTail(
            KeyedRandom.uniform(arrival.randomKey(), place));
    return Math.min(Times.toNanos(seconds), LONGEST_SERVICE_NANOS);
  }

  public boolean isOpen() {
    return outcome == null;
  }

  public Outcome outcome() {
    return requireNonNull(outcome);
  }

  /** From the intended arrival until the decoded bytes were in hand, or until it was given up. */
  public long latencyNanos() {
    return latencyNanos;
  }

  /** The set that completed it, or -1. */
  public int winner() {
    return winner;
  }

  /** The places whose blocks completed it. */
  public BitSet sources() {
    BitSet sources = new BitSet();
    for (int place = 0; winner >= 0 && place < nodes.length; place++) {
      sources.set(place, isSource(place));
    }
    return sources;
  }

  /** Whether its systematic node completed it; for a stripe read, whether the data nodes did. */
  public boolean isSystematicWin() {
    for (int place = 0; readsStripe() && place < nodes.length; place++) {
      if (isSource(place) && !isData(place)) {
        return false;
      }
    }
    return winner == 0;
  }

  /** Whether a place is the systematic node of some symbol. */
  public boolean isData(int place) {
    return context.dataPlaces().get(place);
  }

  public int copiesSent() {
    return copiesSent;
  }

  public boolean wasHedged() {
    return hedges != null;
  }

  /** Whether a hedge's copy was among those that completed it. */
  public boolean hedgeWon() {
    return hedges != null && hedges.intersects(sources());
  }

  /** The paper's j: its copies that had left by the time that the request before it did. */
  public int startType() {
    return startType;
  }

  /** Keeps a place's block until the request is decoded. */
  public void hold(int place, byte[] block) {
    if (blocks == null) {
      blocks = new byte[nodes.length][];
    }
    blocks[place] = block;
  }

  public byte[] held(int place) {
    return requireNonNull(blocks)[place];
  }

  /** Whether a place is among its {@link #sources}. */
  public boolean isSource(int place) {
    return sets.setOfPlace()[place] == winner && copies.stampNanos(place) <= completedNanos;
  }

  /** By the stamps, when a set had the replies that it needs; {@link Times#NEVER} if it has not. */
  long finishedNanos(int set) {
    int missing = set(set).needed();
    if (copies.stamped() < missing) {
      return NEVER;
    }
    GeneratorMatrix mustSpan = sets.mustSpan();
    Span span = mustSpan == null ? null : mustSpan.emptySpan();
    for (int rank = 0; rank < copies.stamped(); rank++) {
      int place = copies.ranked(rank);
      if (sets.setOfPlace()[place] == set && (span == null || span.add(place)) && --missing == 0) {
        return waitsForFirst
            ? Math.max(copies.stampNanos(place), firstStampNanos())
            : copies.stampNanos(place);
      }
    }
    return NEVER;
  }

  private long firstStampNanos() {
    int place = 0;
    while (!copies.has(place)) {
      place++;
    }
    return copies.stampNanos(place);
  }
}
