package io.simplexq.model.deployment;

/**
 * What one model says of the rebuild of one lost node. Times count from the loss, and are infinite
 * if the clients leave it no room.
 *
 * @param halfSeconds until half of the blocks are rebuilt
 * @param clients each class of requests, from the loss to the end of the rebuild
 */
public record RebuildForecast(
    String model, double seconds, double halfSeconds, Predictions clients) {}
