package io.simplexq.loadgen.input.trace;

/** One read of a replay. */
record TracedRead(long nanos, int symbol) {}
