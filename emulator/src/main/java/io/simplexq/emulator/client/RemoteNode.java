package io.simplexq.emulator.client;

import io.simplexq.emulator.disk.Identity;
import io.simplexq.emulator.failure.FailureException;
import io.simplexq.emulator.wire.Link;
import io.simplexq.emulator.wire.Message;
import io.simplexq.model.code.Code;
import java.net.InetSocketAddress;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;

/** A node that has admitted this client, whatever carries the calls. */
public interface RemoteNode {
  InetSocketAddress address();

  Link.Welcome welcome();

  boolean isOpen();

  /** The place in a code that the node remembers having, or -1. */
  default int placeIn(Code code) {
    Identity identity = welcome().identity();
    return identity != null && identity.code().equals(code) ? identity.node() : -1;
  }

  default boolean isForeignTo(UUID cluster) {
    Identity identity = welcome().identity();
    return identity != null && !identity.cluster().equals(cluster);
  }

  static FailureException failure(InetSocketAddress address, String reason) {
    return new FailureException("node " + Addresses.describe(address) + ": " + reason);
  }

  /** Makes a call. A refusal or a lost connection fails it with a message that names the node. */
  <T extends Message> CompletableFuture<T> call(Message message, Class<T> answerType);
}
