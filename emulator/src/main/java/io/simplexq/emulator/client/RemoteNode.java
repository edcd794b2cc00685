package io.simplexq.emulator.client;

import io.simplexq.emulator.wire.Link;
import io.simplexq.emulator.wire.Message;
import java.net.InetSocketAddress;
import java.util.concurrent.CompletableFuture;

/** A node that has admitted this client, whatever carries the calls. */
public interface RemoteNode {
  InetSocketAddress address();

  Link.Welcome welcome();

  /** Makes a call. A refusal or a lost connection fails it with a message that names the node. */
  <T extends Message> CompletableFuture<T> call(Message message, Class<T> answerType);
}
