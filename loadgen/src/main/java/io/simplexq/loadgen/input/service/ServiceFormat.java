package io.simplexq.loadgen.input.service;

import java.util.Locale;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Every format of service times, in the order in which they are tried. */
enum ServiceFormat {
  FIO_JSON(FioJson::matches, FioJson::read),
  WRK2(Wrk2Report::matches, Wrk2Report::read),
  PROMETHEUS(PrometheusScrape::matches, PrometheusScrape::read),
  BIOLATENCY(BiolatencyReport::matches, BiolatencyReport::read),
  BIOSNOOP(BiosnoopLog::matches, BiosnoopLog::read),
  UNUSABLE(UnusableOutput::matches, UnusableOutput::refuse),
  // The formats from here on open the file as a table, which those above are not.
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

  String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  void read(ServiceInput input, TimeHistogram histogram) {
    reader.accept(input, histogram);
  }
}
