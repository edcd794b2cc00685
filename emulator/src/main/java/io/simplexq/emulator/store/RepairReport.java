package io.simplexq.emulator.store;

import java.util.List;

/**
 * What a repair did, and what it could not do.
 *
 * @param notes a sentence for each change other than rebuilt blocks
 * @param warnings a sentence for each listed node that took no part
 * @param failures a sentence for each reason why the store is not whole; none if it is
 */
public record RepairReport(
    List<RepairedBlocks> rebuilds,
    List<String> notes,
    List<String> warnings,
    List<String> failures) {
  /**
   * What was rebuilt of one dataset on one node.
   *
   * @param bytesRead from other nodes. A block that several nodes needed counts for the first
   * @param lostBlocks those that the other nodes no longer span
   */
  public record RepairedBlocks(
      String dataset,
      String node,
      long blocks,
      long bytesRead,
      long bytesWritten,
      long lostBlocks) {}
}
