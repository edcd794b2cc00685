/** Virtual time: the engine and the nodes' own queues, driven from one event loop with no I/O. */
@NullMarked
package io.simplexq.engine.sim;

import org.jspecify.annotations.NullMarked;
