/** Finds the codes and schedulers that meet latency targets with the fewest nodes. */
@NullMarked
package io.simplexq.loadgen.study.plan;

import org.jspecify.annotations.NullMarked;
