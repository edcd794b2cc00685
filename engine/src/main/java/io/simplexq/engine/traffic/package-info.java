/** Turns an experiment into events in time: arrivals, changes of stage, and faults. */
@NullMarked
package io.simplexq.engine.traffic;

import org.jspecify.annotations.NullMarked;
