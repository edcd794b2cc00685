/** Select-one: its latency and its best weights. Internal: call {@code Theory} instead. */
@NullMarked
package io.simplexq.model.theory.paper.select;

import org.jspecify.annotations.NullMarked;
