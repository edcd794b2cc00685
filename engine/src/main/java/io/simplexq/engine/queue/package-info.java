/** A node's service queue: a state machine that the live node and the simulator both drive. */
@NullMarked
package io.simplexq.engine.queue;

import org.jspecify.annotations.NullMarked;
