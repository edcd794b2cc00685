package io.simplexq.emulator.store;

import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;

/**
 * A disk in memory that promises only what POSIX does. A write is durable once its file is forced,
 * and a new, renamed or deleted name once its directory is. When the power fails, each change that
 * is not yet durable survives or not by itself.
 */
final class SimulatedDisk {
  /** A file's content, whatever its name. */
  static final class Inode {
    private final boolean directory;
    private final List<Write> unsynced = new ArrayList<>();
    private byte[] durable = {};
    private byte[] bytes = {};

    private Inode(boolean directory) {
      this.directory = directory;
    }

    boolean isDirectory() {
      return directory;
    }

    byte[] bytes() {
      return bytes;
    }
  }

  private record Write(int offset, byte[] data) {
    byte[] applyTo(byte[] file) {
      byte[] result = Arrays.copyOf(file, Math.max(file.length, offset + data.length));
      System.arraycopy(data, 0, result, offset, data.length);
      return result;
    }
  }

  /** A creation has no {@code from}, and a deletion no {@code to}. */
  private record NameChange(String from, String to, Inode inode) {
    void applyTo(Map<String, Inode> names) {
      if (from != null) {
        names.remove(from);
      }
      if (to != null) {
        names.put(to, inode);
      }
    }

    String directory() {
      return parent(from == null ? to : from);
    }
  }

  /** Whether its paths look like those of Windows, where a directory cannot be opened. */
  boolean windows;

  private final Map<String, Inode> durableNames = new TreeMap<>(Map.of("/", new Inode(true)));
  private final Map<String, Inode> names = new TreeMap<>(durableNames);
  private final List<NameChange> unsyncedNames = new ArrayList<>();
  private long changesUntilCrash = Long.MAX_VALUE;
  private long capacityBytes = Long.MAX_VALUE;
  private boolean readOnly;
  private boolean dropsWrites;

  static String parent(String path) {
    return path.equals("/") ? null : path.substring(0, Math.max(1, path.lastIndexOf('/')));
  }

  /** After this many more changes, nothing reaches the disk: its process is dead. */
  void crashAfter(int changes) {
    changesUntilCrash = changes;
  }

  boolean hasCrashed() {
    return changesUntilCrash < 0;
  }

  void fillUp() {
    capacityBytes = usedBytes();
  }

  void makeReadOnly() {
    readOnly = true;
  }

  /** Writes report success, and change nothing. */
  void dropWrites() {
    dropsWrites = true;
  }

  void clearFaults() {
    changesUntilCrash = Long.MAX_VALUE;
    capacityBytes = Long.MAX_VALUE;
    readOnly = false;
    dropsWrites = false;
  }

  void losePower(Random random) {
    unsyncedNames.stream()
        .filter(change -> random.nextBoolean())
        .forEach(change -> change.applyTo(durableNames));
    unsyncedNames.clear();
    durableNames
        .keySet()
        .removeIf(path -> !path.equals("/") && !durableNames.containsKey(parent(path)));
    names.clear();
    names.putAll(durableNames);
    for (Inode inode : names.values()) {
      for (Write write : inode.unsynced) {
        inode.durable = random.nextBoolean() ? write.applyTo(inode.durable) : inode.durable;
      }
      inode.unsynced.clear();
      inode.bytes = inode.durable;
    }
  }

  void flipBit(String path, int offset) {
    Inode inode = names.get(path);
    Write flip = new Write(offset, new byte[] {(byte) (inode.bytes[offset] ^ 1)});
    inode.bytes = flip.applyTo(inode.bytes);
    inode.durable = flip.applyTo(inode.durable);
  }

  long usedBytes() {
    return names.values().stream().mapToLong(inode -> inode.bytes.length).sum();
  }

  List<String> list(String directory) {
    return names.keySet().stream().filter(path -> directory.equals(parent(path))).toList();
  }

  Inode find(String path) throws NoSuchFileException {
    if (!exists(path)) {
      throw new NoSuchFileException(path);
    }
    return names.get(path);
  }

  boolean exists(String path) {
    return names.containsKey(path);
  }

  void create(String path, boolean directory) throws IOException {
    if (exists(path)) {
      throw new FileAlreadyExistsException(path);
    }
    find(parent(path));
    change(new NameChange(null, path, new Inode(directory)));
  }

  /** Deletes the name if {@code to} is null. */
  void rename(String from, String to) throws IOException {
    change(new NameChange(from, to, find(from)));
  }

  void write(Inode inode, int offset, byte[] data) throws IOException {
    beforeChange();
    if (usedBytes() + Math.max(0, offset + data.length - inode.bytes.length) > capacityBytes) {
      throw new IOException("No space left on device");
    }
    if (!dropsWrites) {
      Write write = new Write(offset, data);
      inode.unsynced.add(write);
      inode.bytes = write.applyTo(inode.bytes);
    }
  }

  void force(String path, Inode inode) throws IOException {
    countDown();
    inode.durable = inode.bytes;
    inode.unsynced.clear();
    unsyncedNames.stream()
        .filter(change -> change.directory().equals(path))
        .forEach(change -> change.applyTo(durableNames));
    unsyncedNames.removeIf(change -> change.directory().equals(path));
  }

  private void change(NameChange change) throws IOException {
    beforeChange();
    change.applyTo(names);
    unsyncedNames.add(change);
  }

  private void beforeChange() throws IOException {
    countDown();
    if (readOnly) {
      throw new IOException("Read-only file system");
    }
  }

  private void countDown() throws IOException {
    if (--changesUntilCrash < 0) {
      throw new IOException("crashed");
    }
  }
}
