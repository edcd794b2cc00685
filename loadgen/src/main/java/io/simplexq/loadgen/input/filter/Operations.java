package io.simplexq.loadgen.input.filter;

import io.simplexq.loadgen.input.table.TableHeader;
import io.simplexq.loadgen.input.table.TableReader;
import io.simplexq.loadgen.input.table.TableRow;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** Tells reads from other operations, and finds the column of a table that names them. */
public final class Operations {
  /** The usual names of a column of operations, the likeliest first. */
  public static final List<String> COLUMN_NAMES =
      words("op operation opcode op_type io_type rw method command cmd type action");

  private static final Set<String> READS =
      Set.copyOf(
          words(
              "r read reads randread pread get gets get_lease getobject get_object rest.get.object"
                  + " website.get.object"));
  private static final Set<String> OTHERS =
      Set.copyOf(
          words(
              "w write writes randwrite pwrite trim discard flush sync fsync open close put"
                  + " putobject post patch head stat list delete set add insert update scan"));

  /** SCSI's READ and WRITE (6), (10), (12) and (16), in hex. */
  private static final Set<String> SCSI_READS =
      Set.copyOf(words("08 28 a8 88 0x08 0x28 0xa8 0x88"));

  private static final Set<String> SCSI_WRITES =
      Set.copyOf(words("0a 2a aa 8a 0x0a 0x2a 0xaa 0x8a"));

  private Operations() {}

  public static boolean isRead(String operation) {
    String name = operation.toLowerCase(Locale.ROOT);
    return READS.contains(name) || SCSI_READS.contains(name);
  }

  /** Whether a word is the name of an operation, a read or another. */
  public static boolean isKnown(String word) {
    String name = word.toLowerCase(Locale.ROOT);
    return READS.contains(name) || OTHERS.contains(name) || name.startsWith("rest.");
  }

  /**
   * The column whose first cells are operations, or -1. A name such as {@code type} is not enough,
   * as it may be the type of a disk; but under such a name, a single known operation is.
   */
  public static int findColumn(TableReader table) {
    TableHeader header = table.header();
    for (String name : COLUMN_NAMES) {
      int index = header.has(name) ? header.find(name) : -1;
      if (index >= 0
          && (share(table, index, Operations::isKnown) > 0
              || share(table, index, Operations::isScsi) > 0.5)) {
        return index;
      }
    }
    return IntStream.range(0, header.width())
        .filter(index -> share(table, index, Operations::isKnown) > 0.5)
        .findFirst()
        .orElse(-1);
  }

  private static boolean isScsi(String code) {
    String name = code.toLowerCase(Locale.ROOT);
    return SCSI_READS.contains(name) || SCSI_WRITES.contains(name);
  }

  private static double share(TableReader table, int index, Predicate<String> test) {
    List<TableRow> rows = table.sample();
    return (double) rows.stream().filter(row -> test.test(row.cell(index))).count() / rows.size();
  }

  private static List<String> words(String text) {
    return List.of(text.split(" "));
  }
}
