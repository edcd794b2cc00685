package io.simplexq.loadgen.input.service;

import io.simplexq.model.distribution.Empirical;
import java.nio.file.Path;

/** Reads measured service times from a file in any known format. */
public final class ServiceFile {
  private ServiceFile() {}

  public static MeasuredTimes read(Path file, ServiceOptions options) {
    try (ServiceInput input = new ServiceInput(file, options)) {
      ServiceFormat format = ServiceFormat.detect(input);
      TimeHistogram histogram = new TimeHistogram(input);
      format.read(input, histogram);
      Empirical times = histogram.distribution(file.toString());
      return new MeasuredTimes(
          times,
          format.label(),
          histogram.count(),
          times.mean(),
          times.inverseTail(0.01),
          input.notes());
    }
  }
}
