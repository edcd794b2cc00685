package io.simplexq.loadgen.input.service;

import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Every format of service times, in the order in which they are tried. */
enum ServiceFormat {
  HLOG(HdrIntervalLog::matches, HdrIntervalLog::read),
  HGRM(HdrPercentileTable::matches, HdrPercentileTable::read),
  FIO(FioLatencyLog::matches, FioLatencyLog::read),
  LIST(input -> input.table().header().width() == 1, SampleColumn::read),
  CSV(input -> true, SampleColumn::read);

  // The functions hold no state.
  @SuppressWarnings("ImmutableEnumChecker")
  private final Predicate<ServiceInput> matches;

  @SuppressWarnings("ImmutableEnumChecker")
  private final BiConsumer<ServiceInput, TimeHistogram> reader;

  ServiceFormat(Predicate<ServiceInput> matches, BiConsumer<ServiceInput, TimeHistogram> reader) {
    this.matches = matches;
    this.reader = reader;
  }

  static ServiceFormat detect(ServiceInput input) {
    return Stream.of(values())
        .filter(format -> format.matches.test(input))
        .findFirst()
        .orElseThrow();
  }

  void read(ServiceInput input, TimeHistogram histogram) {
    reader.accept(input, histogram);
  }
}
