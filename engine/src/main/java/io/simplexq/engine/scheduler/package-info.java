/** The read policies, one in each file, and the list of them. */
@NullMarked
package io.simplexq.engine.scheduler;

import org.jspecify.annotations.NullMarked;
