/** Where a live run's nodes come from: processes of its own, its own JVM, or elsewhere. */
@NullMarked
package io.simplexq.emulator.fleet;

import org.jspecify.annotations.NullMarked;
