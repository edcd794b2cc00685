/**
 * A whole system as the engine and the theory see it: its code, its nodes, where stripes lie, and
 * its classes of requests.
 */
@NullMarked
package io.simplexq.model.deployment;

import org.jspecify.annotations.NullMarked;
