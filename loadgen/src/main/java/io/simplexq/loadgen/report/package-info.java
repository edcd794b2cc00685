/** Findings as a table, JSON and CSV. The packages below add HTML and metrics. */
@NullMarked
package io.simplexq.loadgen.report;

import org.jspecify.annotations.NullMarked;
