/** The models of many stripes on many nodes. */
@NullMarked
package io.simplexq.model.theory.cluster;

import org.jspecify.annotations.NullMarked;
