/** Finds capacities: by formula where there is one, and otherwise by saturating a simulation. */
@NullMarked
package io.simplexq.engine.capacity;

import org.jspecify.annotations.NullMarked;
