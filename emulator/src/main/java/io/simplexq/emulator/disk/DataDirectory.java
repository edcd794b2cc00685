package io.simplexq.emulator.disk;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.stream.Collectors.joining;

import io.simplexq.emulator.failure.FailureException;
import io.simplexq.model.code.Code;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What one node keeps on disk. A version's file is written as a {@code .part} draft by a {@link
 * VersionWriter}, becomes {@code .staged} once it is whole and forced to the disk, and {@code
 * .blocks} once every node has got that far. Files are named by version, so a user's name is never
 * a path.
 *
 * <p>Every method but {@link #identity} blocks on the disk, and belongs on one thread.
 */
public final class DataDirectory implements AutoCloseable {
  static final int MAX_VERSIONS = 4096;

  /** Past this many deleted names, the oldest is forgotten. */
  static final int MAX_TOMBSTONES = 1024;

  private static final String PART = ".part";
  private static final String STAGED = ".staged";
  private static final String COMMITTED = ".blocks";
  private static final String IDENTITY = "identity";

  private final Path root;
  private final FileChannel lock;
  private volatile @Nullable Identity identity;
  private long draftsCreated;

  private DataDirectory(Path root, FileChannel lock) {
    this.root = root;
    this.lock = lock;
  }

  public static DataDirectory open(Path root) {
    try {
      createDurably(root.toAbsolutePath());
      DataDirectory directory =
          new DataDirectory(root, FileChannel.open(root.resolve("lock"), CREATE, WRITE));
      try {
        directory.takeOver();
        return directory;
      } catch (IOException | RuntimeException e) {
        directory.close();
        throw e;
      }
    } catch (IOException e) {
      throw new FailureException("cannot use " + root + " as a data directory", e);
    }
  }

  public Optional<Identity> identity() {
    return Optional.ofNullable(identity);
  }

  /** Takes a place in a cluster. A node never changes clusters. */
  public void join(Identity joined) throws IOException {
    if (identity().filter(known -> !known.cluster().equals(joined.cluster())).isPresent()) {
      throw new IOException("it belongs to another cluster");
    }
    requireFilesOf(joined.code());
    Path draft = Files.writeString(root.resolve(IDENTITY + PART), IdentityFile.text(joined));
    force(draft);
    Files.move(draft, root.resolve(IDENTITY), ATOMIC_MOVE);
    forceDirectory(root);
    identity = joined;
  }

  public List<Holding> holdings() throws IOException {
    List<Holding> holdings = new ArrayList<>();
    for (Path file : files(STAGED, COMMITTED)) {
      BlockFile.holding(file, file.toString().endsWith(COMMITTED)).ifPresent(holdings::add);
    }
    return holdings;
  }

  /** The block of a sealed version, or empty if it is absent or fails its checksum. */
  public Optional<byte[]> read(BlockAddress address) {
    return sealedFile(address.version()).flatMap(file -> read(file, address));
  }

  public void commit(long version) throws IOException {
    if (!Files.exists(file(version, COMMITTED))) {
      Files.move(file(version, STAGED), file(version, COMMITTED), ATOMIC_MOVE);
    }
    forceDirectory(root); // Also if it was committed: a process may have died after the rename.
  }

  /** Deletes the versions that this one replaces. */
  public void prune(Manifest kept) throws IOException {
    for (Holding holding : holdings()) {
      Manifest manifest = holding.manifest();
      if (manifest.name().equals(kept.name()) && manifest.version() < kept.version()) {
        delete(holding);
      }
    }
  }

  @Override
  public void close() throws IOException {
    lock.close();
  }

  /** The version's committed or staged file. */
  Optional<Path> sealedFile(long version) {
    return Stream.of(COMMITTED, STAGED)
        .map(state -> file(version, state))
        .filter(Files::exists)
        .findFirst();
  }

  /** An empty file that no other writer has. */
  Path createDraft() throws IOException {
    return Files.createFile(file(draftsCreated++, PART));
  }

  Optional<byte[]> read(Path file, BlockAddress address) {
    return identity().flatMap(self -> BlockFile.read(file, self.node(), address));
  }

  /** Gives a whole draft its header, and makes it the version's durable file. */
  void stage(Path draft, Manifest manifest) throws IOException {
    makeRoomFor(manifest);
    BlockFile.writeHeader(draft, self(), manifest);
    force(draft);
    Files.move(draft, file(manifest.version(), STAGED), ATOMIC_MOVE);
    forceDirectory(root);
  }

  /** Mends the header of a sealed file if it is wrong, and makes mended blocks durable. */
  void reseal(Path file, Manifest manifest) throws IOException {
    if (!BlockFile.holding(file, false)
        .equals(Optional.of(new Holding(manifest, self().node(), false)))) {
      BlockFile.writeHeader(file, self(), manifest);
    }
    force(file);
    forceDirectory(root); // The process that sealed it may have died just after the rename.
  }

  Identity self() throws IOException {
    return identity().orElseThrow(() -> new IOException("it has not joined a cluster"));
  }

  /** Refuses files of another code, whose blocks would pass their checksums and decode wrongly. */
  private void requireFilesOf(Code code) throws IOException {
    for (Path file : files(STAGED, COMMITTED)) {
      Optional<String> other = BlockFile.otherCode(file, code);
      if (other.isPresent()) {
        String mismatch = "its files are of " + other.get() + ", not " + code.spec();
        throw new IOException(
            mismatch + "; put something with that --code, or give it an empty --data-dir");
      }
    }
  }

  private void makeRoomFor(Manifest manifest) throws IOException {
    if (files(STAGED, COMMITTED).size() < MAX_TOMBSTONES) {
      return;
    }
    List<Holding> alike =
        holdings().stream()
            .filter(holding -> holding.manifest().isTombstone() == manifest.isTombstone())
            .sorted(Comparator.comparingLong(holding -> holding.manifest().version()))
            .toList();
    if (manifest.isTombstone() && alike.size() >= MAX_TOMBSTONES) {
      delete(alike.get(0));
    } else if (alike.size() >= MAX_VERSIONS) {
      throw new IOException(
          "it holds " + MAX_VERSIONS + " datasets, which is the limit; delete one first");
    }
  }

  private void delete(Holding holding) throws IOException {
    Files.deleteIfExists(
        file(holding.manifest().version(), holding.committed() ? COMMITTED : STAGED));
  }

  private void takeOver() throws IOException {
    if (!tryLock()) {
      throw new FailureException(
          root + " is in use by another node; give each node its own --data-dir");
    }
    if (Files.exists(root.resolve(IDENTITY))) {
      identity = IdentityFile.read(root.resolve(IDENTITY));
    }
    for (Path leftover : files(PART)) {
      Files.delete(leftover);
    }
  }

  private boolean tryLock() throws IOException {
    try {
      return lock.tryLock() != null;
    } catch (OverlappingFileLockException heldInThisProcess) {
      return false;
    }
  }

  private Path file(long number, String state) {
    return root.resolve(HexFormat.of().toHexDigits(number) + state);
  }

  private List<Path> files(String... states) throws IOException {
    String endings = Stream.of(states).map(Pattern::quote).collect(joining("|"));
    Pattern name = Pattern.compile("[0-9a-f]{16}(" + endings + ")");
    try (Stream<Path> all = Files.list(root)) {
      return all.filter(file -> name.matcher(file.getFileName().toString()).matches()).toList();
    }
  }

  private static void createDurably(Path directory) throws IOException {
    Path parent = directory.getParent();
    if (parent != null && !Files.isDirectory(directory)) {
      createDurably(parent);
      Files.createDirectories(directory); // Another node may be creating it too.
      forceDirectory(parent);
    }
  }

  /** Makes a file's bytes durable. Windows flushes only a file that is open for writing. */
  private static void force(Path path) throws IOException {
    try (FileChannel channel = FileChannel.open(path, isOnWindows(path) ? WRITE : READ)) {
      channel.force(true);
    }
  }

  /** Makes the names of its files durable. On Windows, Java cannot open a directory. */
  private static void forceDirectory(Path directory) throws IOException {
    if (!isOnWindows(directory)) {
      force(directory);
    }
  }

  private static boolean isOnWindows(Path path) {
    return path.getFileSystem().getSeparator().equals("\\");
  }
}
