package io.simplexq.engine.stats;

/**
 * What the machine added: measured less simulated latency, request by request, in seconds. Both
 * share their queueing, so this is known far more closely than either.
 *
 * @param ci95 the half-width of the mean's 95 % interval
 */
public record AddedTime(double mean, double ci95) {}
