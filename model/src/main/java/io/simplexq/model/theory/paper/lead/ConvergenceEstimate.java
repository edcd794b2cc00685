package io.simplexq.model.theory.paper.lead;

/** Judges how far a sequence that converges geometrically has left to go. */
final class ConvergenceEstimate {
  /** The relative error within which a value counts as exact. */
  static final double SETTLED = 1e-3;

  private double last = Double.NaN;
  private double lastStep = Double.NaN;
  private double error = Double.POSITIVE_INFINITY;

  void add(double value) {
    double step = Math.abs(value - last) / value;
    if (step < 1e-9) {
      error = step;
    } else {
      error = step < lastStep ? step * step / (lastStep - step) : Double.POSITIVE_INFINITY;
    }
    last = value;
    lastStep = step;
  }

  /** The sum of the steps to come, relative to the value; infinite until they shrink. */
  double error() {
    return error;
  }
}
