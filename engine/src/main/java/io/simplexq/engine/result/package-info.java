/**
 * The three answers side by side, and what can be said of them: verdicts, warnings and thresholds.
 */
@NullMarked
package io.simplexq.engine.result;

import org.jspecify.annotations.NullMarked;
