/** The rebuild of lost nodes: where each block lies now, and the closed stream that moves them. */
@NullMarked
package io.simplexq.engine.rebuild;

import org.jspecify.annotations.NullMarked;
