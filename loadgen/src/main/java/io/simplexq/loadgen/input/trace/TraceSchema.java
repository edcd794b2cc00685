package io.simplexq.loadgen.input.trace;

import io.simplexq.loadgen.input.table.TableRow;
import org.jspecify.annotations.Nullable;

/** Where one format keeps the parts of a request. Each method refuses a broken row. */
interface TraceSchema {
  TimestampColumn timestamps();

  String key(TableRow row);

  /** Null for a read; otherwise what the row is, in a word or two. */
  @Nullable String reasonToSkip(TableRow row);
}
