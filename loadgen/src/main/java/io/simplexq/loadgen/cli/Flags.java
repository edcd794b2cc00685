package io.simplexq.loadgen.cli;

import io.simplexq.loadgen.config.OptionKey;
import io.simplexq.loadgen.config.Options;
import java.io.File;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Model.ArgGroupSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * Carries the list of {@link OptionKey}s to picocli, and what it parsed back as {@link Options}.
 */
final class Flags {
  static final String FULL_HELP = "--help-all";

  private Flags() {}

  /** Every option works, but the help shows the rarer ones only if it is to be {@code full}. */
  static void addTo(CommandSpec spec, TakesFlags command, boolean full) {
    Map<String, ArgGroupSpec.Builder> groups = new LinkedHashMap<>();
    int order = 0;
    for (OptionKey key : OptionKey.values()) {
      boolean shown = command.uses(key) && (full || OptionKey.COMMON.contains(key));
      boolean isSwitch = key.placeholder.isEmpty();
      OptionSpec.Builder option =
          OptionSpec.builder(key.flag())
              .description(command.describe(key).replace("%", "%%"))
              .order(order++)
              .hidden(!shown);
      if (isSwitch) {
        option.type(boolean.class).arity("0");
      } else {
        option
            .type(List.class)
            .auxiliaryTypes(key.placeholder.equals("FILE") ? File.class : String.class)
            .arity("1")
            .paramLabel(key.placeholder);
      }
      if (shown) {
        groups
            .computeIfAbsent(
                heading(
                    full || key.group != OptionKey.Section.DEVICE
                        ? key.group
                        : OptionKey.Section.SYSTEM),
                heading ->
                    ArgGroupSpec.builder()
                        .heading(heading + ":%n")
                        .validate(false)
                        .order(groups.size()))
            .addArg(option.build());
      } else if (command.uses(key) || command.accepts(key)) {
        spec.addOption(option.build());
      }
    }
    groups.values().forEach(group -> spec.addArgGroup(group.build()));
    spec.usageMessage().sortOptions(false);
    if (!full) {
      spec.usageMessage().footerHeading("%n" + FULL_HELP + " adds the rarer options.%n");
    }
  }

  static Options read(CommandSpec spec) {
    Map<OptionKey, List<String>> flags = new EnumMap<>(OptionKey.class);
    for (OptionSpec option : spec.commandLine().getParseResult().matchedOptionsSet()) {
      OptionKey.labelled(option.longestName().substring(2))
          .ifPresent(
              key ->
                  flags.put(
                      key,
                      key.placeholder.isEmpty()
                          ? List.of(String.valueOf(option.<Boolean>getValue()))
                          : option.originalStringValues()));
    }
    return Options.of(flags);
  }

  private static String heading(OptionKey.Section group) {
    return switch (group) {
      case SYSTEM -> "The system";
      case DEVICE -> "The devices";
      case CLUSTER -> "A whole cluster";
      case REBUILD, DURABILITY -> "Rebuilds and durability";
      case TRAFFIC, LENGTH -> "The traffic";
      case SERVICE_FILE, TRACE -> "Your own files (docs/workloads.md)";
      case LIVE -> "The live cluster";
      case OUTPUT, LOG -> "Output";
    };
  }
}
