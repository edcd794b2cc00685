/** Replicate-to-all on one stripe of any code. */
@NullMarked
package io.simplexq.model.theory.stripe;

import org.jspecify.annotations.NullMarked;
