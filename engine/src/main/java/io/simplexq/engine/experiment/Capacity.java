package io.simplexq.engine.experiment;

/**
 * The highest stable rate of the lead class, at some cold rate.
 *
 * @param estimated whether it comes from a saturated simulation, and not from a formula
 * @param coldOverloaded whether the cold traffic is too much even by itself
 */
public record Capacity(double leadRate, boolean estimated, boolean coldOverloaded) {
  /** For a load that is known to be light enough. */
  public static final Capacity AMPLE = new Capacity(Double.POSITIVE_INFINITY, true, false);
}
