package io.simplexq.loadgen.report.html;

import io.simplexq.engine.stats.Statistic;
import io.simplexq.model.system.Kind;
import io.simplexq.model.system.Prediction;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Predictions over a range of hot rates, as lines. */
public final class Curves {
  private Curves() {}

  /** One model's mean, or a percentile, at rising rates. */
  public record Curve(String model, Kind kind, List<Series.Point> points) {
    /** Drawn with its latencies in some unit. */
    public Series series(String name, int colour, double unitSeconds) {
      return new Series(
          name,
          Series.styleOf(kind),
          colour,
          points.stream()
              .map(point -> new Series.Point(point.x(), point.y() / unitSeconds))
              .toList());
    }

    public String label() {
      return model + " (" + kind.label().replace('-', ' ') + ")";
    }
  }

  /** Rates from near 0 to just under a capacity. They crowd towards it, where the curves bend. */
  public static List<Double> rates(double capacity, int count) {
    return IntStream.range(0, count)
        .mapToObj(i -> capacity * (0.98 - 0.97 * Math.pow(1 - i / (count - 1.0), 1.8)))
        .toList();
  }

  /** A curve for each model. The strongest at the middle rate comes first. */
  public static List<Curve> of(List<Double> rates, List<List<Prediction>> predictions) {
    return of(rates, predictions, Statistic.MEAN);
  }

  /** The same for the models that give some statistic. */
  static List<Curve> of(
      List<Double> rates, List<List<Prediction>> predictions, Statistic statistic) {
    Map<String, Curve> curves = new LinkedHashMap<>();
    if (!predictions.isEmpty()) {
      predictions
          .get(predictions.size() / 2)
          .forEach(
              prediction ->
                  curves.put(
                      prediction.model(),
                      new Curve(prediction.model(), prediction.kind(), new ArrayList<>())));
    }
    for (int i = 0; i < rates.size(); i++) {
      for (Prediction prediction : predictions.get(i)) {
        Curve curve =
            curves.computeIfAbsent(
                prediction.model(),
                model -> new Curve(model, prediction.kind(), new ArrayList<>()));
        if (curve.kind() == Kind.EXACT
            && prediction.kind() != Kind.EXACT) { // A line claims no more than its weakest point.
          curve = new Curve(curve.model(), prediction.kind(), curve.points());
          curves.put(curve.model(), curve);
        }
        curve
            .points()
            .add(new Series.Point(rates.get(i), statistic.of(prediction).orElse(Double.NaN)));
      }
    }
    return curves.values().stream()
        .filter(curve -> curve.points().stream().anyMatch(point -> !Double.isNaN(point.y())))
        .toList();
  }
}
