/**
 * A node's data directory: its identity, and checksummed blocks. docs/storage.md gives the format.
 */
@NullMarked
package io.simplexq.emulator.disk;

import org.jspecify.annotations.NullMarked;
