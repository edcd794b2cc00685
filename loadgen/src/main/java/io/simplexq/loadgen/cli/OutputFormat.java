package io.simplexq.loadgen.cli;

import io.simplexq.loadgen.config.OptionKey;
import io.simplexq.loadgen.config.Options;
import io.simplexq.model.text.BadInputException;
import java.util.stream.Stream;

/** How results are written. */
enum OutputFormat {
  TABLE,
  JSON,
  CSV;

  static OutputFormat of(Options options) {
    return options.one(OptionKey.FORMAT, OutputFormat::parse).orElse(TABLE);
  }

  static OutputFormat parse(String text) {
    return Stream.of(values())
        .filter(format -> format.name().equalsIgnoreCase(text.strip()))
        .findFirst()
        .orElseThrow(
            () ->
                new BadInputException(
                    BadInputException.quote(text) + " is not a format; use table, json or csv"));
  }
}
