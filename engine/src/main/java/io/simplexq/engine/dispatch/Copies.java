package io.simplexq.engine.dispatch;

import static io.simplexq.model.text.Times.NEVER;

/**
 * A request's copies: at most one for each place of its stripe. Each has a ticket, and once it has
 * been served, the stamp of its reply: the instant at which its service ended.
 *
 * <p>A simulation makes millions of these, so they are one array.
 */
final class Copies {
  // In place of a ticket.
  static final long NONE = -1;
  static final long UNREADABLE = -2;

  // For each place: its ticket, its stamp and the time that its service took. The fourth column
  // lists the places in the order of their stamps.
  private static final int STAMP = 1;
  private static final int SPENT = 2;
  private static final int RANKED = 3;
  private static final int FIELDS = 4;

  private final long[] fields;
  private int stamped;

  Copies(int places) {
    fields = new long[FIELDS * places];
    for (int at = 0; at < fields.length; at += FIELDS) {
      fields[at] = NONE;
      fields[at + STAMP] = NEVER;
    }
  }

  long ticket(int place) {
    return fields[FIELDS * place];
  }

  void setTicket(int place, long ticket) {
    fields[FIELDS * place] = ticket;
  }

  boolean has(int place) {
    return ticket(place) >= 0;
  }

  /** Whether the place has a copy that has not been answered. */
  boolean awaits(int place) {
    return has(place) && stampNanos(place) == NEVER;
  }

  long stampNanos(int place) {
    return fields[FIELDS * place + STAMP];
  }

  /** Of several stamps for one copy, the earliest holds. */
  void stamp(int place, long endNanos) {
    if (endNanos >= stampNanos(place)) {
      return;
    }
    int rank = stampNanos(place) == NEVER ? stamped++ : rankOf(place);
    for (; rank > 0 && stampNanos(ranked(rank - 1)) > endNanos; rank--) {
      fields[FIELDS * rank + RANKED] = ranked(rank - 1);
    }
    fields[FIELDS * rank + RANKED] = place;
    fields[FIELDS * place + STAMP] = endNanos;
  }

  /** How many places have a stamp. */
  int stamped() {
    return stamped;
  }

  /** The place whose stamp has a rank, from the earliest. */
  int ranked(int rank) {
    return (int) fields[FIELDS * rank + RANKED];
  }

  long spentNanos(int place) {
    return fields[FIELDS * place + SPENT];
  }

  void setSpentNanos(int place, long nanos) {
    fields[FIELDS * place + SPENT] = nanos;
  }

  private int rankOf(int place) {
    int rank = 0;
    while (ranked(rank) != place) {
      rank++;
    }
    return rank;
  }
}
