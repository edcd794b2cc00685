/** Pages of charts that work offline. */
@NullMarked
package io.simplexq.loadgen.report.html;

import org.jspecify.annotations.NullMarked;
