/** The losses that a code survives, and the chance that a system loses data. */
@NullMarked
package io.simplexq.model.durability;

import org.jspecify.annotations.NullMarked;
