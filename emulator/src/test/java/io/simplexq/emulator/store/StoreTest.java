package io.simplexq.emulator.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.simplexq.emulator.Nodes;
import io.simplexq.emulator.net.Transport;
import io.simplexq.emulator.store.RepairReport.RepairedBlocks;
import io.simplexq.emulator.wire.Token;
import io.simplexq.model.code.Code;
import io.simplexq.model.code.SimplexCode;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Tag;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StoreTest {
  private static final int BLOCK_BYTES = 100;
  private static final byte[] DATA = bytes(1, 2345);

  @TempDir Path root;
  private Nodes nodes;

  private static byte[] bytes(long seed, int length) {
    byte[] bytes = new byte[length];
    new Random(seed).nextBytes(bytes);
    return bytes;
  }

  private static StoreCluster connect(List<InetSocketAddress> addresses) {
    return new StoreCluster(addresses, null, Token.NONE);
  }

  private static void put(List<InetSocketAddress> addresses, String name, InputStream data)
      throws IOException {
    try (StoreCluster cluster = connect(addresses)) {
      new Upload(cluster, name, data, BLOCK_BYTES, bytes -> {}).put();
    }
  }

  private static byte[] get(List<InetSocketAddress> addresses, String name) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try (StoreCluster cluster = connect(addresses)) {
      new Download(cluster, name).to((block, length) -> out.write(block, 0, length));
    }
    return out.toByteArray();
  }

  private List<InetSocketAddress> only(int mask) {
    return IntStream.range(0, 7)
        .filter(node -> (mask >> node & 1) == 1)
        .mapToObj(nodes.addresses()::get)
        .toList();
  }

  private List<RepairedBlocks> repair() {
    try (StoreCluster cluster = connect(nodes.addresses())) {
      return Repair.all(cluster, share -> {}).rebuilds();
    }
  }

  private void flipBit(int node, int at) throws IOException {
    byte[] file = Files.readAllBytes(nodes.blockFile(node));
    file[at] ^= 1;
    Files.write(nodes.blockFile(node), file);
  }

  @BeforeEach
  void storeData() throws IOException {
    nodes = new Nodes(root, 7);
    put(nodes.addresses(), "data", new ByteArrayInputStream(DATA));
  }

  @AfterEach
  void stop() {
    nodes.close();
  }

  @Test
  void survivesAllThirtyFiveWaysToLoseThreeNodes() {
    assertThat(
            IntStream.range(0, 128)
                .filter(mask -> Integer.bitCount(mask) == 4)
                .mapToObj(mask -> get(only(mask), "data")))
        .hasSize(35)
        .allMatch(got -> Arrays.equals(got, DATA));
  }

  @Test
  void goesBeyondTheGuaranteeWhereTheBlocksSpanTheData() {
    assertThat(get(only(0b1010100), "data")).as("a+b, a+c and a+b+c").isEqualTo(DATA);
  }

  @Test
  void otherwiseSaysWhatIsMissingAndLeavesTheFileAlone() throws IOException {
    Path file =
        Files.writeString(Files.createDirectory(root.resolve("out")).resolve("file"), "old");
    try (StoreCluster cluster = connect(only(0b0000111))) {
      assertThatThrownBy(() -> new Download(cluster, "data").toFile(file, bytes -> {}))
          .hasMessageContainingAll("c, a+c, b+c, a+b+c", "symbol c");
    }
    assertThat(file).hasContent("old");
    assertThat(file.getParent().toFile().list()).containsExactly("file");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 299, 300, 301})
  void anySizeComesBackInAnyOrderOfNodesAndANameIsNoPath(int size) throws IOException {
    put(nodes.addresses(), "../../é x", new ByteArrayInputStream(bytes(2, size)));
    List<InetSocketAddress> shuffled = new ArrayList<>(nodes.addresses());
    Collections.shuffle(shuffled, new Random(size));
    assertThat(get(shuffled, "../../é x")).isEqualTo(bytes(2, size));
    assertThat(root.toFile().list()).hasSize(7);
  }

  @Test
  void aPutReplacesTheOldVersionAndOneCutShortDoesNot() throws IOException {
    InputStream failing =
        new InputStream() {
          @Override
          public int read() throws IOException {
            throw new IOException("cut");
          }
        };
    assertThatThrownBy(
            () ->
                put(
                    nodes.addresses(),
                    "data",
                    new SequenceInputStream(new ByteArrayInputStream(bytes(3, 9000)), failing)))
        .hasMessage("cut");
    assertThat(get(nodes.addresses(), "data")).isEqualTo(DATA);
    put(nodes.addresses(), "data", new ByteArrayInputStream(bytes(4, 50)));
    assertThat(get(nodes.addresses(), "data")).isEqualTo(bytes(4, 50));
    await().untilAsserted(() -> assertThat(nodes.directory(0).toFile().list()).hasSize(3));
  }

  @Test
  void aVersionCountsOnceAnyNodeHasCommittedIt() throws IOException {
    Map<Path, byte[]> old = new HashMap<>();
    for (int node = 0; node < 7; node++) {
      old.put(nodes.blockFile(node), Files.readAllBytes(nodes.blockFile(node)));
    }
    put(nodes.addresses(), "data", new ByteArrayInputStream(bytes(5, 700)));
    // Winds the disks back to when only the last node had committed.
    for (int node = 0; node < 6; node++) {
      Files.move(
          nodes.blockFile(node),
          Path.of(nodes.blockFile(node).toString().replace(".blocks", ".staged")));
    }
    for (Map.Entry<Path, byte[]> file : old.entrySet()) {
      Files.write(file.getKey(), file.getValue());
    }
    assertThat(get(nodes.addresses(), "data")).isEqualTo(bytes(5, 700));
    assertThat(get(only(0b0111111), "data")).isEqualTo(DATA);
    repair();
    assertThat(get(only(0b0111111), "data")).isEqualTo(bytes(5, 700));
  }

  @Test
  void aGetOutlivesARestartOfEachNodeInTurn() throws IOException {
    byte[] data = bytes(6, 7 * 100 * 3 * BLOCK_BYTES);
    put(nodes.addresses(), "data", new ByteArrayInputStream(data));
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    nodes.stop(0);
    try (StoreCluster cluster = connect(nodes.addresses())) {
      new Download(cluster, "data")
          .to(
              (block, length) -> {
                out.write(block, 0, length);
                int next = out.size() / (data.length / 7);
                if (out.size() % (data.length / 7) == 0 && next < 7) {
                  nodes.start(next - 1);
                  nodes.stop(next);
                }
              });
    }
    assertThat(out.toByteArray()).isEqualTo(data);
  }

  @Test
  void aPutNeedsEveryNode() {
    nodes.stop(3);
    assertThatThrownBy(() -> put(nodes.addresses(), "data", InputStream.nullInputStream()))
        .hasMessageContaining(Transport.format(nodes.addresses().get(3)));
    assertThat(get(nodes.addresses(), "data")).isEqualTo(DATA);
  }

  @Test
  void repairRebuildsAnEmptyNodeAndDamagedBlocksFromPairs() throws IOException {
    byte[] before = Files.readAllBytes(nodes.blockFile(4));
    nodes.wipe(4);
    flipBit(0, 600);
    flipBit(1, 20);
    assertThat(get(nodes.addresses(), "data")).isEqualTo(DATA);
    assertThat(repair())
        .containsExactly(
            new RepairedBlocks("data", "a", 1, 200, 100, 0),
            new RepairedBlocks("data", "b", 0, 0, 0, 0),
            new RepairedBlocks("data", "a+c", 8, 1500, 800, 0));
    assertThat(nodes.blockFile(4)).hasBinaryContent(before);
    assertThat(repair()).isEmpty();
  }

  @Test
  void nodesThatLostTheirIdentityGetTheirOwnPlacesBack() throws IOException {
    for (int node = 1; node < 7; node++) {
      nodes.stop(node);
      Files.delete(nodes.directory(node).resolve("identity"));
      nodes.start(node);
    }
    List<InetSocketAddress> reversed = new ArrayList<>(nodes.addresses());
    Collections.reverse(reversed);
    try (StoreCluster cluster = connect(reversed)) {
      assertThat(Repair.all(cluster, share -> {}).rebuilds()).isEmpty();
    }
    assertThat(get(only(0b1111000), "data")).isEqualTo(DATA);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void repairGivesNoPlaceThatItCannotFill(int answering) {
    nodes.wipe(0);
    IntStream.range(answering, 7).forEach(nodes::stop);
    assertThat(repair()).isEmpty();
    assertThat(nodes.directory(0).toFile().list()).containsExactly("lock");
  }

  @Test
  void getKeepsAFilesPermissions() throws IOException {
    Path file =
        Files.createFile(
            root.resolve("private"),
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
    try (StoreCluster cluster = connect(nodes.addresses())) {
      new Download(cluster, "data").toFile(file, bytes -> {});
    }
    assertThat(file).hasBinaryContent(DATA);
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-------");
  }

  @Test
  void statusTellsDegradedFromLost() throws IOException {
    for (int node = 3; node < 7; node++) {
      flipBit(node, 600);
      try (StoreCluster cluster = connect(nodes.addresses())) {
        DatasetHealth health = DatasetHealth.ofAll(cluster, share -> {}, warning -> {}).get(0);
        assertThat(health.lacking()).hasSize(node - 2);
        assertThat(health.lostStripes()).isEqualTo(node < 6 ? 0 : 1);
      }
    }
  }

  @Test
  void aForeignNodeIsRefused() throws IOException {
    try (Nodes others = new Nodes(root.resolve("others"), 3)) {
      put(others.addresses(), "data", InputStream.nullInputStream());
      List<InetSocketAddress> mixed =
          Stream.concat(Stream.of(others.addresses().get(0)), only(0b1111110).stream()).toList();
      assertThatThrownBy(() -> get(mixed, "data"))
          .hasMessageContaining(Transport.format(mixed.get(0)) + " belongs to another cluster");
    }
  }

  @Tag("long")
  @Property(seed = "1", tries = 8)
  void largerCodesSurviveAsManyLossesAsTheyPromise(
      @ForAll @IntRange(min = 4, max = 5) int symbols, @ForAll long seed) throws IOException {
    Code code = new SimplexCode(symbols);
    Path folder = Files.createTempDirectory(Path.of("target"), "store");
    try (Nodes many = new Nodes(folder, code.nodes())) {
      put(many.addresses(), "data", new ByteArrayInputStream(DATA));
      List<InetSocketAddress> survivors = new ArrayList<>(many.addresses());
      Random random = new Random(seed);
      for (int round = 0; round < 5; round++) {
        Collections.shuffle(survivors, random);
        assertThat(get(survivors.subList(code.failuresTolerated(), code.nodes()), "data"))
            .isEqualTo(DATA);
      }
    }
  }
}
