package io.simplexq.emulator.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import io.simplexq.emulator.disk.BlockAddress;
import io.simplexq.emulator.disk.Holding;
import io.simplexq.emulator.disk.Identity;
import io.simplexq.emulator.disk.Manifest;
import io.simplexq.engine.queue.QueueStats;
import io.simplexq.model.code.SimplexCode;
import io.simplexq.model.deployment.CancelMode;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class MessageCodecTest {
  private static final Identity IDENTITY = new Identity(new UUID(1, 2), new SimplexCode(3), 4);
  private static final Manifest MANIFEST = new Manifest("fotó", 7, 100, 3, 12, -5);
  private static final byte[] BLOCK = {1, 2, 3};

  static List<Message> messages() {
    return List.of(
        new Link.Hello(Link.Purpose.STORE, new Token("secret")),
        new Link.Refused("no"),
        new Link.Welcome(9, IDENTITY),
        new Link.Welcome(9, null),
        new Link.Done(),
        new Link.Ping(1, -2, 3),
        new Link.Pong(1, -2, new NodeStats(new QueueStats(1, 2, 3, 4, 5, 6), 7, 8, 9)),
        new Serving.Begin("a+b", true, 1, MANIFEST.block(0)),
        new Serving.Load(BLOCK),
        new Serving.Read(1, 2, 3, true),
        new Serving.ReadStored(new Serving.Read(0, 2, 3, false), MANIFEST.block(1), 4),
        new Serving.Cancel(1, 2, CancelMode.ALL),
        new Serving.Slow(2.5, 7),
        new Serving.Reply(1, 2, 3, BLOCK),
        new Serving.Restamp(1, 2, 3),
        new Serving.Unreadable(1),
        new Storing.Join(IDENTITY),
        new Storing.ListHoldings(),
        new Storing.Holdings(
            List.of(new Holding(MANIFEST, 4, true), new Holding(MANIFEST, 0, false))),
        new Storing.Write(MANIFEST.block(2), BLOCK),
        new Storing.Finish(Storing.Step.COMMIT, MANIFEST),
        new Storing.Fetch(MANIFEST.block(2)),
        new Storing.Fetched(BLOCK),
        new Storing.Scrub(MANIFEST.block(1), 5),
        new Storing.Unsound(BitSet.valueOf(new long[] {5})));
  }

  @ParameterizedTest
  @MethodSource("messages")
  void eachMessageSurvivesArrivingByteByByte(Message message) {
    assertThat(MessageCodecFuzz.decode(MessageCodecFuzz.encode(message), 1))
        .singleElement()
        .usingRecursiveComparison()
        .isEqualTo(message);
  }

  @Test
  void largeFramesAreGatheredFromPiecesAmongSmallOnes() {
    Random random = new Random(1);
    List<Message> sent = new ArrayList<>();
    ByteArrayOutputStream stream = new ByteArrayOutputStream();
    for (int size : List.of(1 << 20, 3, BlockAddress.MAX_BLOCK_BYTES, 600_000, 0)) {
      byte[] block = new byte[size];
      random.nextBytes(block);
      sent.add(new Storing.Fetched(block));
      stream.writeBytes(MessageCodecFuzz.encode(new Storing.Fetched(block)));
    }
    List<Message> received = MessageCodecFuzz.decode(stream.toByteArray(), 65_521);
    assertThat(received).hasSameSizeAs(sent);
    IntStream.range(0, sent.size())
        .forEach(
            i ->
                assertThat(MessageCodecFuzz.encode(received.get(i)))
                    .isEqualTo(MessageCodecFuzz.encode(sent.get(i))));
  }

  @Test
  void aRecycledBlockHoldsOneReplyOfItsLength() {
    MessageCodec codec = new MessageCodec(100);
    EmbeddedChannel channel = new EmbeddedChannel(codec);
    byte[] spare = new byte[BLOCK.length];

    codec.recycle(spare);
    assertThat(replied(channel, BLOCK)).isSameAs(spare).isEqualTo(BLOCK);
    assertThat(replied(channel, new byte[] {7, 8, 9})).isNotSameAs(spare);
    codec.recycle(spare);
    assertThat(replied(channel, new byte[] {4})).containsExactly(4);
  }

  private static byte[] replied(EmbeddedChannel channel, byte[] block) {
    channel.writeInbound(
        Unpooled.wrappedBuffer(MessageCodecFuzz.encode(new Serving.Reply(1, 2, 3, block))));
    return channel.<Serving.Reply>readInbound().block();
  }

  @Test
  void aLengthPastTheLimitIsRefusedBeforeItsBytesCome() {
    EmbeddedChannel channel = new EmbeddedChannel(new MessageCodec(100));
    assertThatThrownBy(() -> channel.writeInbound(Unpooled.buffer().writeInt(101)))
        .hasMessageContaining("101 bytes is past the limit of 100");
    channel.finishAndReleaseAll();
  }

  @Test
  void mutatedFramesAreDecodedOrRefused() {
    Random random = new Random(1);
    ByteArrayOutputStream stream = new ByteArrayOutputStream();
    for (int round = 0; round < 10_000; round++) {
      stream.reset();
      random
          .ints(3, 0, messages().size())
          .forEach(i -> stream.writeBytes(MessageCodecFuzz.encode(messages().get(i))));
      byte[] data = stream.toByteArray();
      random
          .ints(1 + random.nextInt(3), 0, data.length)
          .forEach(at -> data[at] = (byte) random.nextInt(random.nextBoolean() ? 256 : 24));
      MessageCodecFuzz.fuzzerTestOneInput(Arrays.copyOf(data, data.length - random.nextInt(4)));
    }
  }
}
