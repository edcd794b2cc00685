package io.simplexq.loadgen.cli;

import io.simplexq.loadgen.config.OptionKey;
import io.simplexq.loadgen.config.Options;

/** How results are written. */
enum OutputFormat {
  TABLE,
  JSON,
  CSV;

  static OutputFormat of(Options options) {
    return options.one(OptionKey.FORMAT, Options.choice(values())).orElse(TABLE);
  }
}
