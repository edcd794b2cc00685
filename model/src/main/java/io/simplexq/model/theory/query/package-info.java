/** What a model is asked, the systems that it is for, and what it answers. */
@NullMarked
package io.simplexq.model.theory.query;

import org.jspecify.annotations.NullMarked;
