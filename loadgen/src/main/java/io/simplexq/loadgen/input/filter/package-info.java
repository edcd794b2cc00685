/** Chooses the rows of a table that count: those that match --where, and are reads. */
@NullMarked
package io.simplexq.loadgen.input.filter;

import org.jspecify.annotations.NullMarked;
