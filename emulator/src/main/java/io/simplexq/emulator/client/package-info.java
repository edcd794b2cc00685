/**
 * Reaching nodes: their addresses, a connection to each, and which place in the code each one has.
 */
@NullMarked
package io.simplexq.emulator.client;

import org.jspecify.annotations.NullMarked;
