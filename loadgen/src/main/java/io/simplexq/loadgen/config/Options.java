package io.simplexq.loadgen.config;

import static java.util.Objects.requireNonNull;

import io.simplexq.model.text.BadInputException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;

/** Options as they were written, each with the place where it was, for complaints. Immutable. */
public record Options(Map<OptionKey, Entry> entries) {
  public static final Options NONE = new Options(Map.of());

  /**
   * One option's values.
   *
   * @param folder what the files that it names are relative to
   */
  public record Entry(List<String> texts, String origin, Path folder) {}

  public Options {
    entries = Map.copyOf(entries);
    for (OptionKey key : new TreeSet<>(entries.keySet())) {
      for (OptionKey rival : new TreeSet<>(key.rivals())) {
        if (entries.containsKey(rival)) {
          throw new BadInputException(
              requireNonNull(entries.get(key)).origin()
                  + " and "
                  + requireNonNull(entries.get(rival)).origin()
                  + " exclude each other; give only one");
        }
      }
    }
  }

  /** Options as flags give them. */
  public static Options of(Map<OptionKey, List<String>> flags) {
    Map<OptionKey, Entry> entries = new EnumMap<>(OptionKey.class);
    flags.forEach((key, texts) -> entries.put(key, new Entry(texts, key.flag(), Path.of(""))));
    return new Options(entries);
  }

  public Options overriddenBy(Options later) {
    Map<OptionKey, Entry> merged = new HashMap<>(entries);
    later.entries.keySet().forEach(key -> merged.keySet().removeAll(key.rivals()));
    merged.putAll(later.entries);
    return new Options(merged);
  }

  /** With another value for an option, as if it had been written where the old one was. */
  public Options with(OptionKey key, String text) {
    Entry old = entries.getOrDefault(key, new Entry(List.of(), key.flag(), Path.of("")));
    return overriddenBy(
        new Options(Map.of(key, new Entry(List.of(text), old.origin(), old.folder()))));
  }

  public Options without(OptionKey... keys) {
    Map<OptionKey, Entry> rest = new HashMap<>(entries);
    Stream.of(keys).forEach(rest::remove);
    return new Options(rest);
  }

  public boolean has(OptionKey key) {
    return entries.containsKey(key);
  }

  /** An option that takes one value. */
  public <T> Optional<T> one(OptionKey key, Function<String, T> parser) {
    List<T> values = each(key, parser);
    if (values.size() > 1) {
      throw complaint(key, "it is given " + values.size() + " values; give one");
    }
    return values.stream().findFirst();
  }

  public Optional<String> text(OptionKey key) {
    return one(key, text -> text);
  }

  /** An option that may be repeated. */
  public <T> List<T> each(OptionKey key, Function<String, T> parser) {
    Entry entry = entries.get(key);
    return entry == null
        ? List.of()
        : BadInputException.at(entry.origin(), () -> entry.texts().stream().map(parser).toList());
  }

  /** An option that may be repeated, and whose values may be lists with commas. */
  public <T> List<T> list(OptionKey key, Function<String, T> parser) {
    return each(key, text -> Stream.of(text.split(",", -1)).map(parser).toList()).stream()
        .flatMap(List::stream)
        .toList();
  }

  /** A file that an option's value names for reading. */
  public Path inputFile(OptionKey key, String name) {
    return requireNonNull(entries.get(key)).folder().resolve(path(name));
  }

  public static Path path(String name) {
    try {
      if (name.isBlank()) {
        throw new BadInputException("the file's name is empty; give one");
      }
      return Path.of(name);
    } catch (InvalidPathException e) {
      throw new BadInputException(
          BadInputException.quote(name)
              + " cannot be a file's name here; use a UTF-8 locale, or a plainer name");
    }
  }

  public BadInputException complaint(OptionKey key, String problem) {
    Entry entry = entries.get(key);
    return new BadInputException((entry == null ? key.flag() : entry.origin()) + ": " + problem);
  }
}
