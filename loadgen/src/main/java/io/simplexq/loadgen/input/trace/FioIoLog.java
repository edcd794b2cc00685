package io.simplexq.loadgen.input.trace;

import io.simplexq.loadgen.input.table.LineFormat;
import io.simplexq.loadgen.input.text.FileHead;
import io.simplexq.model.text.BadInputException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Version 3 of fio's {@code write_iolog}: {@code microseconds file action [offset length]}. A key
 * is an offset in a file.
 */
final class FioIoLog implements LineFormat {
  private static final Pattern TITLE = Pattern.compile("(?i)fio version (\\d) iolog");
  private static final Pattern ENTRY =
      Pattern.compile(
          "(\\d++)\\s++(.+?)\\s(?:(add|open|close)|([a-z_]++)\\s++(\\d++)\\s++(\\d++))");

  private boolean sawTitle;

  static boolean matches(FileHead head) {
    return head.has(TITLE);
  }

  @Override
  public List<String> columns() {
    return List.of("time_us", "key", "action", "file", "offset", "length");
  }

  @Override
  public @Nullable List<String> cells(String line) {
    Matcher entry = ENTRY.matcher(line);
    if (!entry.matches()) {
      checkTitle(line);
      return null;
    }
    String file = entry.group(2).strip();
    return entry.group(3) != null
        ? List.of(entry.group(1), file, entry.group(3), file, "", "")
        : List.of(
            entry.group(1),
            file + ":" + entry.group(5),
            entry.group(4),
            file,
            entry.group(5),
            entry.group(6));
  }

  private void checkTitle(String line) {
    Matcher title = TITLE.matcher(line);
    if (!title.lookingAt()) {
      return;
    }
    if (!title.group(1).equals("3")) {
      throw new BadInputException(
          "only version 3 of fio's iolog has timestamps, and this is version "
              + title.group(1)
              + "; record it with --write_iolog in fio 3.31 or later");
    }
    if (sawTitle) {
      throw new BadInputException(
          "a second log starts here, as fio appends to a file that exists; keep one of them, and"
              + " give each job its own --write_iolog");
    }
    sawTitle = true;
  }
}
