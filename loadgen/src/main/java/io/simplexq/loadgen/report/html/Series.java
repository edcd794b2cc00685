package io.simplexq.loadgen.report.html;

import io.simplexq.model.system.Kind;
import java.util.Comparator;
import java.util.List;

/**
 * One named set of points.
 *
 * @param colour an index into the palette of {@code charts.js}
 */
public record Series(String name, Style style, int colour, List<Point> points) {
  /** Lines are predictions, and markers are observations. */
  public enum Style {
    /** A faint line that joins the markers of a series which has no prediction. */
    GUIDE,
    LINE,
    DASHED,
    DOTTED,
    MARKERS,
    HOLLOW_MARKERS,
    BARS,
    STACKED_BARS
  }

  /** A value, the half-width of its interval or 0, and any words to put beside its marker. */
  public record Point(double x, double y, double interval, String label) {
    public Point(double x, double y, double interval) {
      this(x, y, interval, "");
    }

    public Point(double x, double y) {
      this(x, y, 0);
    }
  }

  /** Points with no finite value are dropped, so nothing is drawn past a model's limit. */
  public Series {
    points =
        points.stream()
            .filter(point -> Double.isFinite(point.x()) && Double.isFinite(point.y()))
            .map(
                point ->
                    Double.isFinite(point.interval()) ? point : new Point(point.x(), point.y()))
            .toList();
  }

  /** The line that joins some markers, from left to right. */
  static Series guide(String name, int colour, List<Point> markers) {
    return new Series(
        name,
        Style.GUIDE,
        colour,
        markers.stream()
            .map(point -> new Point(point.x(), point.y()))
            .sorted(Comparator.comparingDouble(Point::x))
            .toList());
  }

  /** How a prediction of some kind is drawn. */
  public static Style styleOf(Kind kind) {
    return switch (kind) {
      case EXACT -> Style.LINE;
      case APPROXIMATION -> Style.DASHED;
      case UPPER_BOUND, LOWER_BOUND -> Style.DOTTED;
    };
  }
}
