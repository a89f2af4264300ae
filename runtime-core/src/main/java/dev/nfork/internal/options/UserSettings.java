package dev.nfork.internal.options;

import dev.nfork.internal.program.Declaration;
import dev.nfork.internal.settings.ConfigEntry;
import dev.nfork.internal.settings.ConfigFile;
import dev.nfork.internal.settings.ListFile;
import dev.nfork.internal.settings.Settings;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What {@code --config} and {@code --set} say. A command may plan several runs from it, but each
 * config file is read once, and each warning given once.
 */
final class UserSettings {
  private static final String CHAIN = "chain";

  private final Map<String, ConfigEntry> configured = new LinkedHashMap<>();
  private final Map<String, String> assigned = new LinkedHashMap<>();
  private final Set<String> warned = new HashSet<>();
  private final Consumer<String> warnings;

  UserSettings(List<Path> configs, List<String> assignments, Consumer<String> warnings) {
    this.warnings = warnings;
    configs.forEach(file -> configured.putAll(ConfigFile.read(file, this::warn)));
    for (String text : assignments) {
      Assignment assignment = Assignment.parse("--set", text, "NAME=VALUE");
      if (assigned.put(assignment.name(), assignment.value()) != null) {
        warn("--set names " + assignment.name() + " more than once; only the last counts");
      }
    }
  }

  /** What a config file says to run, if it does. */
  @Nullable String chain() {
    ConfigEntry entry = configured.get(CHAIN);
    return entry == null ? null : entry.bare();
  }

  static boolean hasChainSetting(Declaration nf) {
    return nf.parameters().stream().anyMatch(each -> each.name().equals(CHAIN));
  }

  /** The files of lists, which no output may overwrite. */
  Stream<Path> listFiles(Declaration nf) {
    return given(nf, Map.of()).values().stream()
        .filter(text -> text.matches("\\s*@.+"))
        .map(ListFile::pathIn);
  }

  /** The user's own win over {@code presets}, and {@code overrides} over all. */
  Settings of(Declaration nf, Map<String, String> presets, Map<String, String> overrides) {
    Map<String, String> given = new LinkedHashMap<>(presets);
    given.putAll(given(nf, overrides));
    Settings settings = nf.settings(given);
    settings.warnings().forEach(this::warn);
    return settings;
  }

  private Map<String, String> given(Declaration nf, Map<String, String> overrides) {
    Map<String, String> given = new LinkedHashMap<>();
    configured.forEach(
        (name, entry) -> {
          if (!assigned.containsKey(name)
              && !overrides.containsKey(name)
              && (!name.equals(CHAIN) || hasChainSetting(nf))) {
            given.put(name, entry.resolve(nf.parameters(), this::warn));
          }
        });
    given.putAll(assigned);
    given.putAll(overrides);
    return given;
  }

  private void warn(String warning) {
    if (warned.add(warning)) {
      warnings.accept(warning);
    }
  }
}
