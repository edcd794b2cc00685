package io.simplexq.loadgen.config;

import static io.simplexq.model.text.BadInputException.quote;

import io.simplexq.loadgen.input.service.MeasuredTimes;
import io.simplexq.loadgen.input.service.ServiceFile;
import io.simplexq.model.code.Code;
import io.simplexq.model.code.SimplexCode;
import io.simplexq.model.distribution.Distribution;
import io.simplexq.model.distribution.Distributions;
import io.simplexq.model.distribution.Exponential;
import io.simplexq.model.system.StorageSystem;
import io.simplexq.model.text.BadInputException;
import io.simplexq.model.text.Numbers;
import io.simplexq.model.text.Times;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** Reads the options that describe the nodes and their traffic. Each file is read once. */
public final class SystemOptions {
  private static final String EMPIRICAL = "empirical:";
  public static final double DEFAULT_SERVICE_SECONDS = 0.02;

  // The default rates, in requests for each mean service time, suit every scheduler and code.
  private static final double DEFAULT_HOT_WORK = 0.7;
  private static final double DEFAULT_TOTAL_COLD_WORK = 0.24;

  private final Map<Path, MeasuredTimes> files = new LinkedHashMap<>();

  public static Code code(Options options) {
    return options
        .one(OptionKey.CODE, Code::parse)
        .or(
            () ->
                options.one(
                    OptionKey.NODE_COUNT,
                    text -> SimplexCode.onNodes((int) Numbers.parseWhole(text, 0, 1 << 20))))
        .orElse(new SimplexCode(3));
  }

  /** The system at the default hot rate. Weights that are to be optimal are left uniform. */
  public StorageSystem read(Options options, Code code) {
    double scale = options.one(OptionKey.SERVICE_SCALE, SystemOptions::factor).orElse(1.0);
    Distribution service =
        options
            .one(OptionKey.SERVICE, text -> distribution(options, OptionKey.SERVICE, text))
            .orElse(new Exponential(DEFAULT_SERVICE_SECONDS))
            .scaled(scale);
    double seconds =
        service.typicalSeconds() > 0 ? service.typicalSeconds() : DEFAULT_SERVICE_SECONDS;
    double defaultCold =
        code.symbols() == 1
            ? 0
            : Numbers.round(DEFAULT_TOTAL_COLD_WORK / seconds / (code.symbols() - 1), 2);
    double coldRate = options.one(OptionKey.COLD, RateParser::rate).orElse(defaultCold);
    StorageSystem system =
        StorageSystem.of(
                code,
                service,
                Numbers.round(DEFAULT_HOT_WORK / seconds, 2),
                code.symbols() == 1 ? 0 : coldRate)
            .withHotSymbol(options.one(OptionKey.HOT_SYMBOL, code::symbolNamed).orElse(0));
    Set<Integer> named = new HashSet<>();
    for (Map.Entry<Integer, Distribution> own :
        options.each(OptionKey.NODE_SERVICE, text -> nodeService(options, code, text))) {
      if (!named.add(own.getKey())) {
        throw options.complaint(
            OptionKey.NODE_SERVICE,
            "node " + code.nodeName(own.getKey()) + " is given two distributions; give it one");
      }
      system = system.withService(own.getKey(), own.getValue().scaled(scale));
    }
    return options.has(OptionKey.WEIGHTS) && !wantsOptimalWeights(options)
        ? system.withWeights(weights(options, code))
        : system;
  }

  /** The files of service times that have been read. */
  public Set<Path> files() {
    return files.keySet();
  }

  /** What was read from those files, in sentences. */
  public List<String> notes() {
    List<String> notes = new ArrayList<>();
    files.forEach(
        (file, times) -> {
          notes.add(
              file
                  + " ("
                  + times.format()
                  + "): "
                  + times.count()
                  + " service times, mean "
                  + precisely(times.meanSeconds())
                  + ", p99 "
                  + precisely(times.p99Seconds()));
          times.notes().forEach(note -> notes.add(file + ": " + note));
        });
    return notes;
  }

  static boolean wantsOptimalWeights(Options options) {
    return options
        .each(OptionKey.WEIGHTS, text -> text.strip().toLowerCase(Locale.ROOT))
        .equals(List.of("optimal"));
  }

  static double factor(String text) {
    double factor = Numbers.parse(text);
    if (factor < 1e-9 || factor > 1e9) {
      throw new BadInputException(
          quote(text) + " is out of range; a factor is above 0, such as 0.5 or 100");
    }
    return factor;
  }

  private static String precisely(double seconds) {
    String unit = Times.unitFor(seconds);
    return Numbers.format(seconds / Times.unitSeconds(unit), 5) + " " + unit;
  }

  private static List<Double> weights(Options options, Code code) {
    List<Double> weights = options.list(OptionKey.WEIGHTS, Numbers::parse);
    int sets = code.availability() + 1;
    if (weights.size() != sets) {
      throw options.complaint(
          OptionKey.WEIGHTS,
          weights.size()
              + " are given, and "
              + code.spec()
              + " takes "
              + sets
              + ": the systematic node's, then each group's");
    }
    double sum = weights.stream().mapToDouble(weight -> weight).sum();
    // Thirds and the like cannot be written exactly, so a sum close to 1 is made 1.
    if (weights.stream().anyMatch(weight -> weight < 0) || Math.abs(sum - 1) > 0.0101) {
      throw options.complaint(
          OptionKey.WEIGHTS,
          weights
              + " add up to "
              + Numbers.format(sum, 6)
              + "; each must be 0 or more, and the sum 1");
    }
    return weights.stream().map(weight -> weight / Numbers.round(sum, 12)).toList();
  }

  private Map.Entry<Integer, Distribution> nodeService(Options options, Code code, String text) {
    String[] parts = text.split("=", 2);
    if (parts.length < 2) {
      throw new BadInputException(quote(text) + " has no '='; write NODE=DIST, such as a=exp:5ms");
    }
    return Map.entry(
        code.nodeNamed(parts[0].strip()), distribution(options, OptionKey.NODE_SERVICE, parts[1]));
  }

  /** Whether a value names a file of service times. */
  public static boolean namesFile(String text) {
    return text.toLowerCase(Locale.ROOT).contains(EMPIRICAL);
  }

  private Distribution distribution(Options options, OptionKey key, String text) {
    String spec = text.strip();
    if (!spec.regionMatches(true, 0, EMPIRICAL, 0, EMPIRICAL.length())) {
      return Distributions.parse(spec);
    }
    String name = spec.substring(EMPIRICAL.length());
    // No shell expands a tilde that follows a colon.
    Path file =
        options.inputFile(
            key,
            name.startsWith("~/") ? System.getProperty("user.home") + name.substring(1) : name);
    return files
        .computeIfAbsent(
            file,
            unread ->
                ServiceFile.read(
                    file,
                    options.text(OptionKey.UNIT).orElse(null),
                    options.text(OptionKey.COLUMN).orElse(null)))
        .distribution();
  }
}
