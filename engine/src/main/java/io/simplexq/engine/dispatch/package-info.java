/**
 * The life of a request, from its arrival to its last cancellation. It is the same code on both
 * clocks.
 */
@NullMarked
package io.simplexq.engine.dispatch;

import org.jspecify.annotations.NullMarked;
