/**
 * The lead chain: replicate-to-all with exponential service, solved as a Markov chain. Internal to
 * the theory: call {@code Theory} instead.
 */
@NullMarked
package io.simplexq.model.theory.paper.lead;

import org.jspecify.annotations.NullMarked;
