package io.simplexq.loadgen.input.service;

import static io.simplexq.model.text.BadInputException.quote;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import io.simplexq.loadgen.input.table.TableHeader;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The jobs of a fio result whose reads are taken: one job, or the clones that {@code numjobs} or
 * several clients made of it.
 *
 * @param depth about how many I/Os those jobs kept in flight on one host
 */
record FioJobs(List<JsonNode> chosen, double depth) {
  static FioJobs choose(ServiceInput input, JsonNode result) {
    List<JsonNode> all =
        Stream.of("jobs", "client_stats")
            .flatMap(key -> result.path(key).valueStream())
            .filter(job -> !name(job).equals("All clients"))
            .toList();
    List<JsonNode> reading = all.stream().filter(job -> reads(job) > 0).toList();
    if (reading.isEmpty()) {
      throw input.error(
          "no job of this fio result has reads of its own; run fio with --rw=randread, and without"
              + " --unified_rw_reporting");
    }
    String column = input.column;
    List<JsonNode> chosen = column == null ? reading : matching(all, column);
    if (chosen.stream().map(job -> name(job) + "\n" + job.path("groupid")).distinct().count()
        != 1) {
      throw input.error(
          "%s; give --column a job's name or number: %s",
          column == null ? "several jobs have reads" : quote(column) + " is not one job with reads",
          IntStream.range(0, all.size())
              .filter(i -> reads(all.get(i)) > 0)
              .limit(20)
              .mapToObj(i -> (i + 1) + " " + quote(name(all.get(i))))
              .collect(joining(", ")));
    }
    JsonNode job = chosen.get(0);
    input.note(
        "The times are those of the reads of job %s%s.",
        quote(name(job)),
        chosen.size() > 1 ? ", all " + chosen.size() + " of that name added up" : "");
    String clones =
        job.path("job options")
            .path("numjobs")
            .asText(result.path("global options").path("numjobs").asText());
    return new FioJobs(
        chosen,
        usualDepth(job) * (TableHeader.isNumber(clones) ? Integer.parseInt(clones.strip()) : 1));
  }

  /** How many reads were timed. Older versions of fio have fewer of these fields. */
  static double reads(JsonNode job) {
    JsonNode read = job.path("read");
    return DoubleStream.of(
            read.path("clat_ns").path("N").asDouble(),
            read.path("total_ios").asDouble(),
            Math.ceil(read.path("iops").asDouble() * read.path("runtime").asDouble() / 1000))
        .filter(count -> count > 0)
        .findFirst()
        .orElse(0);
  }

  /** The jobs with reads that have a name, or else the one with that number. */
  private static List<JsonNode> matching(List<JsonNode> all, String column) {
    boolean isName = all.stream().anyMatch(job -> name(job).equalsIgnoreCase(column));
    return IntStream.range(0, all.size())
        .filter(i -> column.equalsIgnoreCase(isName ? name(all.get(i)) : String.valueOf(i + 1)))
        .mapToObj(all::get)
        .filter(job -> reads(job) > 0)
        .toList();
  }

  /** The depth that was reached, not the option, which a synchronous engine ignores. */
  private static int usualDepth(JsonNode job) {
    JsonNode shares = job.path("iodepth_level");
    return Stream.of(1, 2, 4, 8, 16, 32, 64)
        .max(Comparator.comparing(n -> shares.path(n == 64 ? ">=64" : "" + n).asDouble()))
        .orElseThrow();
  }

  private static String name(JsonNode job) {
    return job.path("jobname").asText();
  }
}
