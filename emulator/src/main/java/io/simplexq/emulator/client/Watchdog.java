package io.simplexq.emulator.client;

import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.simplexq.emulator.wire.Link;
import io.simplexq.model.text.Times;
import java.util.Optional;

/**
 * Finds a node that hangs. Heartbeats are answered apart from the node's queue, so a long service
 * time is not mistaken for that. Silence is counted in beats, not by the clock, so that a stall of
 * the client itself condemns no node.
 */
final class Watchdog extends ChannelInboundHandlerAdapter {
  static final long BEAT_MILLIS = 250;
  private static final int GREETING_BEATS = 20;
  private static final int EXPERIMENT_BEATS = 8;

  /** A node that waits for its disk stops reading, and so cannot answer heartbeats for a while. */
  private static final int STORE_BEATS = 40;

  /** A node that answers heartbeats but no calls has a disk that hangs. */
  private static final int CALL_BEATS = 1200;

  private final int patientBeats;
  private int silentBeats;
  private int unansweredBeats;

  Watchdog(Link.Purpose purpose) {
    patientBeats = purpose == Link.Purpose.STORE ? STORE_BEATS : EXPERIMENT_BEATS;
  }

  /** Any byte is a sign of life, also one in the middle of a large block. */
  @Override
  public void channelRead(ChannelHandlerContext context, Object bytes) {
    silentBeats = 0;
    context.fireChannelRead(bytes);
  }

  void answered() {
    unansweredBeats = 0;
  }

  /** Counts one beat, and gives the reason if it is time to give the node up. */
  Optional<String> beat(boolean greeted, boolean callsWaiting) {
    unansweredBeats = callsWaiting ? unansweredBeats + 1 : 0;
    int patience = greeted ? patientBeats : GREETING_BEATS;
    if (++silentBeats <= patience && unansweredBeats <= CALL_BEATS) {
      return Optional.empty();
    }
    int beats = silentBeats > patience ? patience : CALL_BEATS;
    return Optional.of("it has not answered for " + Times.format(beats * BEAT_MILLIS / 1e3));
  }
}
