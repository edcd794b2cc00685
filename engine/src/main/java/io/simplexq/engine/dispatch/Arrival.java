package io.simplexq.engine.dispatch;

import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.deployment.RequestClass;

/**
 * A request as the traffic gives it.
 *
 * @param atNanos when it is meant to arrive
 * @param stripe which stripe it reads; 0 or more
 * @param symbol the one that it wants, or {@link Deployment#WHOLE_STRIPE}
 * @param randomKey the key of all its random draws
 */
public record Arrival(long atNanos, RequestClass type, long stripe, int symbol, long randomKey) {}
