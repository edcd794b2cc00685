package io.simplexq.loadgen.input.service;

import io.simplexq.model.distribution.Empirical;
import java.util.List;

/**
 * The service times that a file holds.
 *
 * @param format the label of a {@link ServiceFormat}
 * @param count how many measurements were taken from the file
 * @param notes sentences on what was skipped, assumed or approximated
 */
public record MeasuredTimes(
    Empirical distribution,
    String format,
    long count,
    double meanSeconds,
    double p99Seconds,
    List<String> notes) {
  public MeasuredTimes {
    notes = List.copyOf(notes);
  }
}
