package io.simplexq.model.theory.paper.lead;

import java.util.Arrays;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.LUDecomposition;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;
import org.hipparchus.util.MathArrays;

/**
 * Anderson acceleration of a slow fixed-point iteration: from the last few results, it takes the
 * mix whose change is least. Long leads need it, as they move by a random walk.
 */
final class AndersonAcceleration {
  private static final int DEPTH = 6;

  private final double[][] results = new double[DEPTH][];
  private final double[][] changes = new double[DEPTH][];
  private int count;

  /** The next point to try, given that the iteration turned {@code start} into {@code result}. */
  double[] next(double[] start, double[] result) {
    results[count] = result;
    changes[count] = MathArrays.ebeSubtract(result, start);
    count = (count + 1) % DEPTH;
    if (count > 0) {
      return result;
    }
    double[] weights = leastChange();
    double total = Arrays.stream(weights).sum();
    double[] shares = Arrays.stream(weights).map(weight -> weight / total).toArray();
    return Double.isFinite(total)
        ? new Array2DRowRealMatrix(results, false).preMultiply(shares)
        : result;
  }

  private double[] leastChange() {
    Array2DRowRealMatrix rows = new Array2DRowRealMatrix(changes, false);
    RealMatrix products = rows.multiplyTransposed(rows);
    for (int i = 0; i < DEPTH; i++) {
      products.multiplyEntry(i, i, 1 + 1e-12); // The changes are nearly parallel.
    }
    RealVector ones = new ArrayRealVector(DEPTH, 1);
    return new LUDecomposition(products, 0).getSolver().solve(ones).toArray();
  }
}
