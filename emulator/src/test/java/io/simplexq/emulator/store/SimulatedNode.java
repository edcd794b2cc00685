package io.simplexq.emulator.store;

import io.simplexq.emulator.disk.DataDirectory;
import io.simplexq.emulator.disk.Holding;
import io.simplexq.emulator.disk.Identity;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Random;

/** A real data directory on a simulated disk. */
final class SimulatedNode {
  private static final String ROOT = "/mnt/data";

  final SimulatedDisk disk = new SimulatedDisk();
  private DataDirectory directory;

  SimulatedNode() {
    restart();
  }

  DataDirectory directory() {
    return directory;
  }

  /** Starts a new process. What the old one wrote is still in the cache, forced or not. */
  void restart() {
    disk.clearFaults();
    directory = DataDirectory.open(new SimulatedFileSystem(disk).getPath(ROOT));
  }

  void losePower(Random random) {
    disk.losePower(random);
    restart();
  }

  void loseIdentity() {
    try {
      disk.rename(ROOT + "/identity", null);
      disk.force(ROOT, disk.find(ROOT));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    restart();
  }

  /** The place in its identity, or -1. */
  int place() {
    return directory.identity().map(Identity::node).orElse(-1);
  }

  List<Holding> holdings() {
    try {
      return directory.holdings();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  List<String> files(String suffix) {
    return disk.list(ROOT).stream().filter(path -> path.endsWith(suffix)).toList();
  }

  /** Damages the header if {@code stripe} is -1. */
  void damage(String file, int stripe) {
    disk.flipBit(file, stripe < 0 ? 20 : 512 + stripe * (SimulatedStore.BLOCK_BYTES + 4));
  }
}
