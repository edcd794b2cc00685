package io.simplexq.loadgen.input.service;

import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Outputs of tools that hold numbers but no distribution of times, and what to export instead. */
enum UnusableOutput {
  FIO_TEXT(".*: \\((?:groupid=\\d+, jobs=\\d+\\)|g=\\d+\\): rw=)", "fio's text report", Advice.FIO),
  FIO_TERSE("\\d;fio-\\d|2;[^;]*+;\\d++;\\d++;.*%=", "fio's terse output", Advice.FIO),
  FIO_HISTOGRAM_LOG("\\d++, [012], [1-9]\\d*+(?:, \\d++){19,}+", "fio's histogram log", Advice.FIO),
  YCSB(
      "\"?\\[[A-Z_-]++\\]\"?[,;\\s]++\"?(?:RunTime|Operations|AverageLatency)",
      "YCSB's summary",
      "run YCSB with -p measurementtype=hdrhistogram -p hdrhistogram.fileoutput=true, and give its"
          + " READ.hdr"),
  WRK(
      "Thread Stats\\s+Avg",
      "the summary of wrk or wrk2",
      "run wrk2 with --latency, which prints a 'Detailed Percentile spectrum'"),
  K6(
      "\\W*+http_req_duration\\.{3}|\\{.*\"type\":\\s*\"(?:Metric|Point)\"",
      "k6's summary or JSON", "run k6 with --out csv=FILE"),
  IOSTAT(
      "Device:?\\s.*await",
      "iostat's table of averages",
      "record each read with biosnoop, or with fio's --write_lat_log"),
  BLOCK_TRACE(
      "\\d++,\\d++(?:\\s++\\d++){2}\\s++\\d++\\.\\d{9}\\s++\\d++\\s++[A-Z]|fio version \\d iolog",
      "a trace of blkparse or fio", "give it to --trace"),
  JSON(
      "\\[?\\{\\s*+(?:$|\"[^\"]*+\"\\s*+:)",
      "JSON of a tool other than fio",
      "export its times as a list or as CSV, for example with jq");

  private static final class Advice {
    static final String FIO =
        "run fio with --output-format=json+, or give the _clat log of --write_lat_log";
  }

  private final Pattern lineStart;
  private final String complaint;

  UnusableOutput(String lineStart, String what, String advice) {
    this.lineStart = Pattern.compile(lineStart);
    this.complaint = "this is " + what + ", which cannot be read as service times; " + advice;
  }

  static boolean matches(ServiceInput input) {
    return find(input).isPresent();
  }

  static void refuse(ServiceInput input, TimeHistogram unused) {
    Optional<UnusableOutput> output = find(input);
    if (output.isPresent()) {
      throw input.error(output.get().complaint);
    }
  }

  private static Optional<UnusableOutput> find(ServiceInput input) {
    return Stream.of(values()).filter(output -> input.head().has(output.lineStart)).findFirst();
  }
}
