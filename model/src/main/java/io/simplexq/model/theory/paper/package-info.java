/** The paper's models: block reads of one stripe, on nodes that abort a copy for free. */
@NullMarked
package io.simplexq.model.theory.paper;

import org.jspecify.annotations.NullMarked;
