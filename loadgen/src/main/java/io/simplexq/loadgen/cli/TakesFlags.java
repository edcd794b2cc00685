package io.simplexq.loadgen.cli;

import io.simplexq.loadgen.config.OptionKey;

/** A command that takes an experiment's options. */
interface TakesFlags {
  /** Whether the option has any effect here, and so is in the help. */
  boolean uses(OptionKey key);

  default String describe(OptionKey key) {
    return key.description;
  }

  /** The commands that run an experiment all take the same options, so a line works for each. */
  default boolean accepts(OptionKey key) {
    return true;
  }
}
