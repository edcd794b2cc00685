/** Measures what this machine can emulate, and how fast the parts are. */
@NullMarked
package io.simplexq.loadgen.study.bench;

import org.jspecify.annotations.NullMarked;
