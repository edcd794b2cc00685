package io.simplexq.loadgen.config;

import io.simplexq.loadgen.input.filter.RowCondition;
import io.simplexq.loadgen.input.service.ServiceOptions;
import io.simplexq.loadgen.input.trace.TraceOptions;
import io.simplexq.model.text.BadInputException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * Reads the options that say how to read a trace and files of service times.
 *
 * <p>They share {@code --where}. When there are both, a column's number is the trace's, and a name
 * counts for each file that has it.
 */
final class FileOptions {
  private FileOptions() {}

  static TraceOptions ofTrace(Options options) {
    boolean hasServiceFile =
        Stream.of(OptionKey.SERVICE, OptionKey.NODE_SERVICE)
            .anyMatch(key -> options.each(key, ServiceFiles::namesFile).contains(true));
    return layout(options)
        .withWhere(
            where(options).stream()
                .filter(condition -> !hasServiceFile || isOfTrace(options, condition))
                .toList());
  }

  static ServiceOptions ofServiceTimes(Options options) {
    List<RowCondition> where = new ArrayList<>();
    for (RowCondition condition : where(options)) {
      if (!options.has(OptionKey.TRACE) || !isOfTrace(options, condition)) {
        where.add(condition);
      } else if (!condition.isByNumber()) {
        where.add(condition.optional());
      }
    }
    return new ServiceOptions(
        options.text(OptionKey.UNIT).orElse(null),
        options.text(OptionKey.COLUMN).orElse(null),
        where);
  }

  private static TraceOptions layout(Options options) {
    List<String> keyColumns = options.each(OptionKey.KEY_COLUMN, text -> text);
    return new TraceOptions(
        options.text(OptionKey.TRACE_FORMAT).orElse(null),
        options.text(OptionKey.TIME_COLUMN).orElse(null),
        keyColumns.isEmpty() ? null : String.join(",", keyColumns),
        options.text(OptionKey.OP_COLUMN).orElse(null),
        options.text(OptionKey.TRACE_UNIT).orElse(null));
  }

  private static List<RowCondition> where(Options options) {
    try {
      return RowCondition.parse(options.each(OptionKey.WHERE, text -> text));
    } catch (BadInputException e) {
      throw options.complaint(OptionKey.WHERE, String.valueOf(e.getMessage()));
    }
  }

  private static boolean isOfTrace(Options options, RowCondition condition) {
    return condition.isByNumber()
        || layout(options).headerOf(TraceOptionsReader.file(options)).has(condition.column());
  }
}
