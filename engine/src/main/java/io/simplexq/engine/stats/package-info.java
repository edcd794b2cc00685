/** Records what became of requests, in memory that does not grow with their number. */
@NullMarked
package io.simplexq.engine.stats;

import org.jspecify.annotations.NullMarked;
