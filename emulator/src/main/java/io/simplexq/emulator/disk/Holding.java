package io.simplexq.emulator.disk;

/**
 * A version that a node holds. It counts as stored once any node has committed it. A tombstone
 * counts once any node holds it.
 *
 * @param node the place in the code that its blocks were made for
 */
public record Holding(Manifest manifest, int node, boolean committed) {}
