package io.simplexq.emulator.disk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.simplexq.emulator.failure.FailureException;
import io.simplexq.model.code.Code;
import io.simplexq.model.code.SimplexCode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DataDirectoryTest {
  private static final Identity IDENTITY = new Identity(new UUID(1, 2), new SimplexCode(3), 2);
  private static final Manifest MANIFEST =
      new Manifest("../photos", 0x100000007L, 20, 4, 2, 0x01020304);

  @TempDir Path root;

  private Path blocks() {
    return root.resolve("0000000100000007.blocks");
  }

  @BeforeEach
  void storeTwoBlocks() throws IOException {
    try (DataDirectory directory = DataDirectory.open(root)) {
      directory.join(IDENTITY);
      VersionWriter writer = new VersionWriter(directory);
      writer.write(MANIFEST.block(0), new byte[] {1, 2, 3, 4});
      writer.write(MANIFEST.block(1), new byte[] {5, 6, 7, 8});
      writer.seal(MANIFEST);
      directory.commit(MANIFEST.version());
    }
  }

  @Test
  void remembersWhoItIsAndWhatItHolds() throws IOException {
    try (DataDirectory directory = DataDirectory.open(root)) {
      assertThat(directory.identity()).contains(IDENTITY);
      assertThat(directory.holdings()).containsExactly(new Holding(MANIFEST, 2, true));
      assertThat(directory.read(MANIFEST.block(1))).contains(new byte[] {5, 6, 7, 8});
    }
  }

  /** Released data must stay readable, so these bytes may never change under format 1. */
  @Test
  void formatOneIsFixed() throws IOException {
    assertThat(root.toFile().list())
        .containsExactlyInAnyOrder("lock", "identity", "0000000100000007.blocks");
    assertThat(root.resolve("identity"))
        .hasContent(
            "simplexq-format=1\n"
                + "cluster=00000000-0000-0001-0000-000000000002\n"
                + "code=simplex:3\n"
                + "node=a+b\n"
                + "checksum=f8221a06\n");
    assertThat(HexFormat.of().formatHex(Files.readAllBytes(blocks())))
        .isEqualTo(
            "53585142000000010000000100000007000000000000001400000004000000020102030400000002092e2e2f70686f746f73"
                + "00".repeat(458)
                + "5c2c039301020304fdd93e080506070823fd6a41");
  }

  @Test
  void theNewerCodesAreFormatTwoAndNamedInEachHeader(@TempDir Path other) throws IOException {
    Identity parity = new Identity(IDENTITY.cluster(), Code.parse("rs:6,3"), 7);
    try (DataDirectory directory = DataDirectory.open(other)) {
      directory.join(parity);
      new VersionWriter(directory).seal(new Manifest("n".repeat(255), 9, 0, 1, 0, 0));
    }
    assertThat(other.resolve("identity")).content().startsWith("simplexq-format=2\n");
    byte[] header = Files.readAllBytes(other.resolve("0000000000000009.staged"));
    assertThat(HexFormat.of().formatHex(header, 0, 8)).isEqualTo("5358514200000002");
    assertThat(Arrays.copyOfRange(header, 295, 304)).asString().isEqualTo("n\6rs:6,3\0");
    try (DataDirectory directory = DataDirectory.open(other)) {
      assertThat(directory.identity()).contains(parity);
      assertThat(directory.holdings()).hasSize(1);
    }
  }

  @Test
  void anyFlippedBitCostsOnlyThePartThatItIsIn() throws IOException {
    byte[] sound = Files.readAllBytes(blocks());
    try (DataDirectory directory = DataDirectory.open(root)) {
      for (int at = 0; at < sound.length; at++) {
        byte[] damaged = sound.clone();
        damaged[at] ^= (byte) (1 << at % 8);
        Files.write(blocks(), damaged);
        assertThat(
                List.of(
                    directory.holdings().isEmpty(),
                    directory.read(MANIFEST.block(0)).isEmpty(),
                    directory.read(MANIFEST.block(1)).isEmpty()))
            .containsExactly(at < 512, at >= 512 && at < 520, at >= 520);
      }
    }
  }

  @Test
  void aCutFileKeepsItsWholeBlocks() throws IOException {
    Files.write(blocks(), Arrays.copyOf(Files.readAllBytes(blocks()), 527));
    try (DataDirectory directory = DataDirectory.open(root)) {
      assertThat(directory.read(MANIFEST.block(0))).isPresent();
      assertThat(directory.read(MANIFEST.block(1))).isEmpty();
    }
  }

  @Test
  void anotherNodesFileIsNotBelieved() throws IOException {
    try (DataDirectory directory = DataDirectory.open(root)) {
      directory.join(new Identity(IDENTITY.cluster(), IDENTITY.code(), 3));
      assertThat(directory.read(MANIFEST.block(0))).isEmpty();
    }
  }

  @Test
  void halfWrittenFilesGoAtTheNextStartAndOthersStay() throws IOException {
    Files.writeString(root.resolve("notes.part"), "mine");
    try (DataDirectory directory = DataDirectory.open(root)) {
      new VersionWriter(directory).write(new BlockAddress(9, 1, 0), new byte[1]);
    }
    DataDirectory.open(root).close();
    assertThat(root.toFile().list())
        .containsExactlyInAnyOrder("lock", "identity", "0000000100000007.blocks", "notes.part");
  }

  @Test
  void aDraftIsItsWritersOwnAndIsNotSealedWithAHole() throws IOException {
    Manifest next = new Manifest("next", 9, 4, 1, 2, 0);
    try (DataDirectory directory = DataDirectory.open(root)) {
      VersionWriter one = new VersionWriter(directory);
      VersionWriter other = new VersionWriter(directory);
      one.write(next.block(0), new byte[1]);
      other.write(next.block(1), new byte[1]);
      assertThat(one.read(next.block(0))).isPresent();
      assertThat(other.read(next.block(0))).isEmpty();
      assertThat(directory.read(next.block(0))).isEmpty();
      assertThatThrownBy(() -> other.seal(next))
          .hasMessageContaining("lacks the block of stripe 0");
      assertThatThrownBy(() -> one.seal(next)).hasMessageContaining("lacks the block of stripe 1");
      assertThat(root.toFile().list()).hasSize(3);
    }
  }

  /**
   * The first release reads this as a put that was cut short, and numbers its own puts above it.
   */
  @Test
  void aTombstoneIsAnEmptyStagedVersion() throws IOException {
    try (DataDirectory directory = DataDirectory.open(root)) {
      new VersionWriter(directory).seal(Manifest.tombstone("x", 9));
      assertThat(directory.holdings())
          .contains(new Holding(new Manifest("x", 9, 0, 1, 0, 0xDE1E7ED0), 2, false));
    }
    assertThat(new Manifest("empty", 9, 0, 1, 0, 0).isTombstone()).isFalse();
    assertThat(new Manifest("unlucky", 9, 4, 4, 1, 0xDE1E7ED0).isTombstone()).isFalse();
  }

  @Test
  void theOldestTombstoneMakesRoomAndNoneCountsAsADataset() throws IOException {
    for (int version = 1; version <= DataDirectory.MAX_TOMBSTONES; version++) {
      stageWithoutForcing(Manifest.tombstone("gone", version));
    }
    for (int version = 2; version < DataDirectory.MAX_VERSIONS; version++) {
      stageWithoutForcing(new Manifest("kept", 10_000 + version, 0, 1, 0, 0));
    }
    try (DataDirectory directory = DataDirectory.open(root)) {
      VersionWriter writer = new VersionWriter(directory);
      writer.seal(new Manifest("last", 20_000, 0, 1, 0, 0));
      assertThatThrownBy(() -> writer.seal(new Manifest("too many", 20_001, 0, 1, 0, 0)))
          .hasMessageContaining("4096 datasets");
      writer.seal(Manifest.tombstone("last", 20_002));
      assertThat(directory.sealedFile(1)).isEmpty();
      assertThat(directory.holdings())
          .hasSize(DataDirectory.MAX_TOMBSTONES + DataDirectory.MAX_VERSIONS);
    }
  }

  private void stageWithoutForcing(Manifest manifest) throws IOException {
    Path file = root.resolve(HexFormat.of().toHexDigits(manifest.version()) + ".staged");
    BlockFile.writeHeader(Files.createFile(file), IDENTITY, manifest);
  }

  @Test
  void theLongestNameFitsTheHeaderAndAWriterThatMovesOnLeavesNoDraft() throws IOException {
    Manifest longest = new Manifest("n".repeat(255), 9, 0, 1, 0, 0);
    assertThatThrownBy(() -> Manifest.tombstone("n".repeat(256), 9)).hasMessageContaining("255");
    try (DataDirectory directory = DataDirectory.open(root)) {
      VersionWriter writer = new VersionWriter(directory);
      writer.write(new BlockAddress(8, 1, 0), new byte[1]);
      writer.seal(longest);
      assertThat(directory.holdings()).contains(new Holding(longest, 2, false));
      assertThat(root.toFile().list()).hasSize(4);
    }
  }

  @Test
  void refusesASecondUserAndAnotherCluster() throws IOException {
    try (DataDirectory directory = DataDirectory.open(root)) {
      assertThatThrownBy(() -> DataDirectory.open(root))
          .hasMessageContaining("in use by another node");
      assertThatThrownBy(() -> directory.join(new Identity(new UUID(3, 4), IDENTITY.code(), 2)))
          .hasMessageContaining("another cluster");
    }
  }

  @Test
  void aDamagedIdentityIsRefusedWithTheFix() throws IOException {
    Path identity = root.resolve("identity");
    Files.writeString(identity, Files.readString(identity).replace("a+b", "a+c"));
    assertThatThrownBy(() -> DataDirectory.open(root))
        .isInstanceOf(FailureException.class)
        .hasMessageContainingAll("damaged", "store repair");
  }
}
