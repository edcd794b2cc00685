package io.simplexq.emulator;

import static java.util.stream.Collectors.joining;

import io.netty.channel.EventLoop;
import io.simplexq.emulator.net.Transport;
import io.simplexq.emulator.node.NodeServer;
import io.simplexq.emulator.wire.Token;
import java.io.File;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** Nodes with data directories in this JVM, which a test can stop, wipe and start again. */
public final class Nodes implements AutoCloseable {
  private final EventLoop loop = Transport.newLoop("test-nodes");
  private final Path root;
  private final NodeServer[] servers;
  private final List<InetSocketAddress> addresses = new ArrayList<>();

  public Nodes(Path root, int count) {
    this.root = root;
    this.servers = new NodeServer[count];
    for (int node = 0; node < count; node++) {
      servers[node] =
          new NodeServer(
              loop,
              new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
              directory(node),
              Token.NONE,
              0);
      addresses.add(servers[node].address());
    }
  }

  public Path directory(int node) {
    return root.resolve("node" + node);
  }

  public List<InetSocketAddress> addresses() {
    return List.copyOf(addresses);
  }

  public String flag() {
    return addresses.stream().map(Transport::format).collect(joining(","));
  }

  public void stop(int node) {
    servers[node].close();
    servers[node] = null;
  }

  public void start(int node) {
    servers[node] = new NodeServer(loop, addresses.get(node), directory(node), Token.NONE, 0);
  }

  /** Brings a node back with an empty disk. */
  public void wipe(int node) {
    stop(node);
    Stream.of(directory(node).toFile().listFiles()).forEach(File::delete);
    start(node);
  }

  /** The node's one committed file. */
  public Path blockFile(int node) {
    return directory(node)
        .toFile()
        .listFiles((folder, name) -> name.endsWith(".blocks"))[0]
        .toPath();
  }

  @Override
  public void close() {
    Stream.of(servers).filter(Objects::nonNull).forEach(NodeServer::close);
    Transport.stop(loop);
  }
}
