/** Linear algebra over GF(256), by which every code is encoded and decoded. */
@NullMarked
package io.simplexq.model.matrix;

import org.jspecify.annotations.NullMarked;
