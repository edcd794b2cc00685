/** Chooses the rows of a table that count: by --where, by operation and by outcome. */
@NullMarked
package io.simplexq.loadgen.input.filter;

import org.jspecify.annotations.NullMarked;
