/** The load that each node draws, and the rate at which requests can no longer complete. */
@NullMarked
package io.simplexq.model.theory.capacity;

import org.jspecify.annotations.NullMarked;
