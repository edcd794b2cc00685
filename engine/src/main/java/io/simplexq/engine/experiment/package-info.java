/** The immutable description of what to run. */
@NullMarked
package io.simplexq.engine.experiment;

import org.jspecify.annotations.NullMarked;
