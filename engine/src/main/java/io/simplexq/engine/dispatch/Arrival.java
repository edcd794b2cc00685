package io.simplexq.engine.dispatch;

import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.deployment.RequestClass;

/**
 * An operation as its stream gives it.
 *
 * @param atNanos when it is meant to arrive
 * @param stripe which stripe it reads; 0 or more
 * @param symbol the one that it wants, or {@link Deployment#WHOLE_STRIPE}
 * @param randomKey the key of all its random draws. It follows from its stream and its number
 *     there, so it also names the operation on either clock
 */
public record Arrival(long atNanos, RequestClass type, long stripe, int symbol, long randomKey) {}
