package io.simplexq.emulator.wire;

import io.simplexq.emulator.disk.BlockAddress;
import io.simplexq.emulator.disk.Holding;
import io.simplexq.emulator.disk.Identity;
import io.simplexq.emulator.disk.Manifest;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;

/** The calls on a node's data directory, and their answers. */
public final class Storing {
  private Storing() {}

  /** Gives the node its place in a cluster. */
  public record Join(Identity identity) implements Message {}

  /** Asks for the {@link Holdings}. */
  public record ListHoldings() implements Message {}

  /** The versions on a node. */
  public record Holdings(List<Holding> holdings) implements Message {}

  /** Writes one block. */
  public record Write(BlockAddress address, byte[] block) implements Message {
    public Write {
      if (block.length != address.blockBytes()) {
        throw new IllegalArgumentException("a block has the wrong size");
      }
    }
  }

  /**
   * The steps that end a put. Every node takes one before any takes the next. A delete seals a
   * tombstone, and prunes.
   */
  public enum Step {
    SEAL,
    COMMIT,
    PRUNE
  }

  /** Takes one step for a version. */
  public record Finish(Step step, Manifest manifest) implements Message {}

  /** Asks for a block, and is answered by {@link Fetched}. */
  public record Fetch(BlockAddress address) implements Message {}

  /** A block's bytes, or none if it is missing or fails its checksum. */
  public record Fetched(byte[] block) implements Message {}

  /** Asks the node to check a run of blocks, and to name the {@link Unsound} ones. */
  public record Scrub(BlockAddress first, int stripes) implements Message {
    public static final int MAX_STRIPES = 256;

    public Scrub {
      Objects.checkIndex(stripes, MAX_STRIPES + 1);
      Objects.checkFromIndexSize(first.stripe(), stripes, Integer.MAX_VALUE);
    }
  }

  /** The blocks of a scrub that are missing or damaged, counted from its first. */
  public record Unsound(BitSet stripes) implements Message {}
}
