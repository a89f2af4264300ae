package dev.nfork.internal.standby;

import dev.nfork.internal.settings.Parameter;
import dev.nfork.internal.settings.Settings;
import dev.nfork.internal.settings.Value;
import dev.nfork.internal.worker.Section;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The active side's settings as text, by their names in the run. */
record ActiveSettings(Map<String, String> texts) {
  static final ActiveSettings NONE = new ActiveSettings(Map.of());

  /** Adds one NF's. A fixed one is only compared, so a fixed secret is left out. */
  static void add(Section section, Settings settings, Map<String, String> texts) {
    for (Parameter<?> parameter : settings.parameters()) {
      if (parameter.live() || !settings.isSecret(parameter.name())) {
        texts.put(section.place().prefix() + parameter.name(), settings.text(parameter.name()));
      }
    }
  }

  /** A standby's own, with the live ones replaced. A derived default stays derived if it can. */
  Settings over(Settings own) {
    return over(over(own, /* areDerived= */ false), /* areDerived= */ true);
  }

  private Settings over(Settings own, boolean areDerived) {
    Map<String, Value> changes = new HashMap<>();
    for (Parameter<?> parameter : own.parameters()) {
      String name = parameter.name();
      if (parameter.live() && own.sourcesOf(name).isEmpty() != areDerived && differs(own, name)) {
        changes.put(name, own.parse(name, Objects.requireNonNull(texts.get(name))));
      }
    }
    return changes.isEmpty() ? own : own.with(changes);
  }

  List<String> fixedDifferences(Settings own) {
    return own.parameters().stream()
        .filter(parameter -> !parameter.live() && differs(own, parameter.name()))
        .map(Parameter::name)
        .toList();
  }

  private boolean differs(Settings own, String name) {
    return !texts.getOrDefault(name, own.text(name)).equals(own.text(name));
  }
}
