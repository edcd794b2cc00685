package io.simplexq.emulator.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.ByteBufAllocatorMetricProvider;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.EventLoop;
import io.netty.channel.embedded.EmbeddedChannel;
import io.simplexq.emulator.net.Transport;
import io.simplexq.emulator.wire.Limits;
import io.simplexq.emulator.wire.Link;
import io.simplexq.emulator.wire.Message;
import io.simplexq.emulator.wire.MessageCodec;
import io.simplexq.emulator.wire.Serving;
import io.simplexq.emulator.wire.Storing;
import io.simplexq.emulator.wire.Token;
import io.simplexq.model.deployment.CancelMode;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Talks to a node over plain sockets, as a client that may misbehave. */
@Timeout(60)
class NodeServerTest {
  private static final Token TOKEN = new Token("secret");
  private static final long SECOND_NANOS = 1_000_000_000;

  private final EventLoop loop = Transport.newLoop("test-node");
  private final List<Socket> sockets = new ArrayList<>();
  private NodeServer server;

  private final class Client {
    final Socket socket = new Socket(server.address().getAddress(), server.address().getPort());

    Client() throws IOException {
      sockets.add(socket);
      socket.setSoTimeout(20_000); // JUnit cannot interrupt a read from a socket.
    }

    Client send(Message... messages) throws IOException {
      ByteBuf frames = Unpooled.buffer();
      Stream.of(messages).forEach(message -> MessageCodec.frame(message, frames));
      byte[] bytes = ByteBufUtil.getBytes(frames);
      frames.release();
      return send(bytes);
    }

    Client send(byte[] bytes) throws IOException {
      socket.getOutputStream().write(bytes);
      return this;
    }

    Message receive() throws IOException {
      DataInputStream in = new DataInputStream(socket.getInputStream());
      int length = in.readInt();
      EmbeddedChannel decoder = new EmbeddedChannel(new MessageCodec(Limits.FRAME_BYTES));
      decoder.writeInbound(Unpooled.buffer().writeInt(length).writeBytes(in.readNBytes(length)));
      return decoder.readInbound();
    }

    long receiveEndNanos(long ticket) throws IOException {
      Serving.Reply reply = (Serving.Reply) receive();
      assertThat(reply.ticket()).isEqualTo(ticket);
      return reply.endNanos();
    }

    String refusal() throws IOException {
      return ((Link.Refused) receive()).reason();
    }
  }

  @BeforeEach
  void start(@TempDir Path dataDir) {
    server =
        new NodeServer(
            loop, new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), dataDir, TOKEN, 0);
  }

  @AfterEach
  void stop() throws IOException {
    for (Socket socket : sockets) {
      socket.close();
    }
    server.close();
    Transport.stop(loop);
  }

  private Client hello(Link.Purpose purpose) throws IOException {
    return new Client().send(new Link.Hello(purpose, TOKEN));
  }

  private Client experiment(byte[] block) throws IOException {
    Client client = hello(Link.Purpose.EXPERIMENT);
    assertThat(client.receive()).isInstanceOf(Link.Welcome.class);
    // Sets the generator's clock to one second, so that a start of 0 is in the past.
    client.send(new Link.Ping(0, System.nanoTime() - SECOND_NANOS, 0), new Serving.Load(block));
    client.receive();
    assertThat(client.receive()).isInstanceOf(Link.Done.class);
    return client;
  }

  @Test
  void repliesWithTheBlockAndTheStampOfItsEnd() throws IOException {
    Client client = experiment(new byte[] {4, 2});
    client.send(
        new Serving.Read(0, 100, 50, false),
        new Serving.Read(0, 120, 7, false),
        new Serving.Read(1, 120, 1, false));
    assertThat(List.of(client.receive(), client.receive(), client.receive()))
        .usingRecursiveComparison()
        .isEqualTo(
            List.of(
                new Serving.Reply(0, 150, 50, new byte[] {4, 2}),
                new Serving.Reply(1, 157, 7, new byte[] {4, 2}),
                new Serving.Unreadable(2)));
  }

  @Test
  void answersHeartbeatsDuringALongService() throws IOException {
    Client client =
        experiment(new byte[1])
            .send(new Serving.Read(0, 0, 1L << 55, false), new Link.Ping(5, System.nanoTime(), 0));
    assertThat(((Link.Pong) client.receive()).stats().queue().length()).isEqualTo(1);
  }

  @Test
  void holdsOneExperimentAtATime() throws IOException {
    Client first = experiment(new byte[1]);
    assertThat(hello(Link.Purpose.EXPERIMENT).refusal()).contains("busy with another experiment");
    first.socket.close();
    await().until(() -> hello(Link.Purpose.EXPERIMENT).receive() instanceof Link.Welcome);
  }

  @Test
  void aBadClientLosesItsOwnConnectionAlone() throws IOException {
    Client good = experiment(new byte[1]);
    Client garbage = new Client().send("GET / HTTP/1.1\r\n\r\n".getBytes(UTF_8));
    assertThat(garbage.refusal()).contains("simplexq protocol");
    assertThat(garbage.socket.getInputStream().read()).isEqualTo(-1);
    assertThat(new Client().send(HexFormat.of().parseHex("00000009005358512100000001")).refusal())
        .contains("protocol version 1");
    assertThat(new Client().send(HexFormat.of().parseHex("00000003005358")).refusal())
        .contains("cut short");
    assertThat(new Client().send(new Link.Hello(Link.Purpose.STORE, new Token("guess"))).refusal())
        .contains("token");
    assertThat(new Client().send(new Storing.ListHoldings()).refusal()).contains("hello");
    assertThat(good.send(new Serving.Read(0, 0, 0, false)).receive())
        .isInstanceOf(Serving.Reply.class);
  }

  @Test
  void limitsStoreClientsAndConnections() throws IOException {
    for (int i = 0; i < Limits.STORE_CLIENTS; i++) {
      assertThat(hello(Link.Purpose.STORE).receive()).isInstanceOf(Link.Welcome.class);
    }
    while (sockets.size() < Limits.CONNECTIONS - 1) {
      new Client();
    }
    assertThat(hello(Link.Purpose.STORE).refusal()).contains("store clients, which is the limit");
    new Client();
    assertThat(new Client().refusal()).contains("connections, which is the limit");
  }

  @Test
  void limitsTheQueue() throws IOException {
    Message[] reads =
        Stream.generate(() -> new Serving.Read(0, 0, 1L << 55, false))
            .limit(Limits.QUEUED_COPIES + 2)
            .toArray(Message[]::new);
    assertThat(experiment(new byte[1]).send(reads).refusal())
        .contains("copies, which is the limit");
  }

  @Test
  void aSlowReaderHoldsTheNodeBackAndLosesNothing() throws IOException {
    int reads = 200;
    Client client = experiment(new byte[1 << 20]);
    client.send(
        Stream.generate(() -> new Serving.Read(0, 0, 0, false))
            .limit(reads)
            .toArray(Message[]::new));
    client.receive();
    long buffered =
        loop.submit(
                () ->
                    ((ByteBufAllocatorMetricProvider) ByteBufAllocator.DEFAULT)
                        .metric()
                        .usedDirectMemory())
            .syncUninterruptibly()
            .getNow();
    assertThat(buffered).as("bytes buffered, of 200 MiB asked for").isLessThan(50 << 20);
    for (int ticket = 1; ticket < reads; ticket++) {
      assertThat(((Serving.Reply) client.receive()).ticket()).isEqualTo(ticket);
    }
  }

  @Test
  void aCancellationFreesTheNodeAsOfItsStamp() throws IOException {
    Client client = experiment(new byte[1]);
    client.send(read(100, 1L << 55), read(120, 7), new Serving.Cancel(0, 500, CancelMode.ALL));
    assertThat(client.receiveEndNanos(1)).isEqualTo(507);
  }

  @Test
  void aCancellationAfterTheReplyBackDatesTheQueue() throws IOException {
    Client client = experiment(new byte[1]);
    assertThat(client.send(read(100, 50)).receiveEndNanos(0)).isEqualTo(150);
    client.send(new Serving.Cancel(0, 130, CancelMode.ALL), read(120, 7));
    assertThat(client.receiveEndNanos(1)).isEqualTo(137);
  }

  @Test
  void aReplyWhoseEndHasMovedGetsACorrectedStamp() throws IOException {
    Client client = experiment(new byte[1]).send(read(100, 50), read(120, 7));
    assertThat(client.receiveEndNanos(0)).isEqualTo(150);
    assertThat(client.receiveEndNanos(1)).isEqualTo(157);
    // The last read draws an answer even from a node that corrects nothing.
    client.send(new Serving.Cancel(0, 130, CancelMode.ALL), read(0, 0));
    assertThat(client.receive()).isEqualTo(new Serving.Restamp(1, 137, 7));
  }

  @Test
  void aSlowdownBeginsAtItsStamp() throws IOException {
    Client client = experiment(new byte[1]);
    client.send(new Serving.Slow(3, 200), read(100, 10), read(200, 10));
    assertThat(client.receiveEndNanos(0)).isEqualTo(110);
    assertThat(client.receiveEndNanos(1)).isEqualTo(230);
  }

  @Test
  void rawTimingIgnoresTheStampsOfReadsAndCancellations() throws IOException {
    Client client = experiment(new byte[1]);
    client.send(new Serving.Begin("a", false, 1, null)).receive();
    assertThat(client.send(read(100, 50)).receiveEndNanos(0)).isGreaterThan(SECOND_NANOS);
    client.send(read(0, 1L << 55), read(0, 7), new Serving.Cancel(1, 1L << 54, CancelMode.ALL));
    assertThat(client.receiveEndNanos(2)).isLessThan(1L << 54);
  }

  @Test
  void repliesAreDueByTheGeneratorsClock() throws IOException {
    long hourNanos = 3600 * SECOND_NANOS;
    long ownNanos = System.nanoTime();
    Link.Ping twoHoursBehind = new Link.Ping(5, -2 * hourNanos, 0);
    Client client = experiment(new byte[1]);
    Link.Pong pong = (Link.Pong) client.send(twoHoursBehind).receive();
    assertThat(pong.sentNanos()).isEqualTo(5);
    assertThat(pong.nodeNanos()).as("the node's own clock").isBetween(ownNanos, System.nanoTime());
    client.send(read(ownNanos + hourNanos, 0), read(ownNanos + 3 * hourNanos, 0));
    assertThat(client.receiveEndNanos(0)).isEqualTo(ownNanos + hourNanos);
    assertThat(client.send(twoHoursBehind).receive())
        .as("the second reply is not due for an hour")
        .isInstanceOf(Link.Pong.class);
  }

  private static Serving.Read read(long startNanos, long serviceNanos) {
    return new Serving.Read(0, startNanos, serviceNanos, false);
  }
}
