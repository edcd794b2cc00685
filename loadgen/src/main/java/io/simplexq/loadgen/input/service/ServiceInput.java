package io.simplexq.loadgen.input.service;

import io.simplexq.loadgen.input.text.TableReader;
import io.simplexq.loadgen.input.text.TimeColumn;
import java.math.BigDecimal;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** An open file of service times, and what the user said about it. */
record ServiceInput(
    Path file, TableReader table, @Nullable BigDecimal unit, @Nullable String column) {
  /** A column of times, whose format may prescribe their unit. */
  TimeColumn times(int index, @Nullable BigDecimal unitOfFormat) {
    return new TimeColumn(table, index, "--unit", unit, unitOfFormat);
  }
}
