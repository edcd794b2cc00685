package io.simplexq.model.theory.queue;

import io.simplexq.model.distribution.Distribution;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;

/**
 * Cuts the time axis into cells that widen geometrically, so that a few hundred span a service time
 * and its far tail. A time at which the service's tail jumps is an edge.
 */
public final class TimeCells {
  private static final double GROWTH = 0.02;
  private static final double WIDEST_SPAN = 1e10;
  private static final int MOST_ALIGNED_ATOMS = 200;

  final double[] edges;
  private final double[] middles;

  /** For a service time with a finite mean. */
  TimeCells(Distribution service) {
    double mean = service.mean() > 0 ? service.mean() : 1;
    double unit = Math.max(service.inverseTail(0.75) / 2, mean / 100);
    double span = Math.max(2000 * mean, 100 * service.inverseTail(1e-12)) / unit;
    edges = new double[(int) (Math.log(Math.min(span, WIDEST_SPAN)) / GROWTH)];
    Arrays.setAll(edges, edge -> unit * Math.expm1(edge * GROWTH));
    double[] atoms = service.atoms();
    boolean aligns = atoms.length > 0 && atoms.length <= MOST_ALIGNED_ATOMS;
    for (double jump : aligns ? atoms : new double[] {service.inverseTail(Math.nextDown(1.0))}) {
      int nearest = (int) Math.round(Math.log1p(jump / unit) / GROWTH);
      if (nearest > 0 && nearest < edges.length) {
        edges[nearest] = jump;
      }
    }
    middles = new double[edges.length - 1];
    Arrays.setAll(middles, cell -> (edges[cell] + edges[cell + 1]) / 2);
  }

  int count() {
    return middles.length;
  }

  double width(int cell) {
    return edges[cell + 1] - edges[cell];
  }

  /** The function in the middle of each cell. */
  public double[] sample(DoubleUnaryOperator function) {
    return Arrays.stream(middles).map(function).toArray();
  }

  /** The line through values in the middles of the cells. */
  double interpolate(double[] values, double seconds) {
    return QuadratureGrid.interpolate(middles, values, seconds);
  }

  /** The integral over all the cells, by two Gauss points in each. */
  public double integral(DoubleUnaryOperator function) {
    double sum = 0;
    for (int cell = 0; cell < count(); cell++) {
      sum += integral(function, cell);
    }
    return sum;
  }

  double integral(DoubleUnaryOperator function, int cell) {
    double offset = width(cell) / Math.sqrt(12);
    return width(cell)
        * (function.applyAsDouble(middles[cell] - offset)
            + function.applyAsDouble(middles[cell] + offset))
        / 2;
  }
}
