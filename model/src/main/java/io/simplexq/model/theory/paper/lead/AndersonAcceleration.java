package io.simplexq.model.theory.paper.lead;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.LUDecomposition;

/**
 * Anderson acceleration of a slow fixed-point iteration: from the last few results, it takes the
 * mix whose change is least. Long leads need it, as they move by a random walk.
 */
final class AndersonAcceleration {
  private static final int DEPTH = 6;

  private final List<double[]> results = new ArrayList<>();
  private final List<double[]> changes = new ArrayList<>();

  /** The next point to try, given that the iteration turned {@code start} into {@code result}. */
  double[] next(double[] start, double[] result) {
    double[] change = new double[start.length];
    Arrays.setAll(change, i -> result[i] - start[i]);
    results.add(result);
    changes.add(change);
    if (results.size() < DEPTH) {
      return result;
    }
    double[] shares = leastChange();
    double total = Arrays.stream(shares).sum();
    double[] mix = new double[result.length];
    for (int j = 0; j < DEPTH; j++) {
      double[] earlier = results.get(j);
      double share = shares[j] / total;
      for (int i = 0; i < mix.length; i++) {
        mix[i] += share * earlier[i];
      }
    }
    results.clear();
    changes.clear();
    return Double.isFinite(total) ? mix : result;
  }

  private double[] leastChange() {
    double[][] products = new double[DEPTH][DEPTH];
    for (int i = 0; i < DEPTH; i++) {
      for (int j = 0; j <= i; j++) {
        products[i][j] =
            new ArrayRealVector(changes.get(i), false)
                .dotProduct(new ArrayRealVector(changes.get(j), false));
        products[j][i] = products[i][j];
      }
      products[i][i] *= 1 + 1e-12; // The changes are nearly parallel.
    }
    return new LUDecomposition(new Array2DRowRealMatrix(products), 0)
        .getSolver()
        .solve(new ArrayRealVector(DEPTH, 1))
        .toArray();
  }
}
