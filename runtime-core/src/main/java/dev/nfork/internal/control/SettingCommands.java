package dev.nfork.internal.control;

import dev.nfork.internal.control.Talk.Reply;
import dev.nfork.internal.control.Talk.Request;
import dev.nfork.internal.report.Terminal;
import dev.nfork.internal.settings.Parameter;
import dev.nfork.internal.settings.Secrets;
import dev.nfork.internal.settings.Settings;
import dev.nfork.internal.settings.Value;
import dev.nfork.internal.text.UsageException;
import dev.nfork.internal.worker.Crew;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** {@code get} and {@code set}. */
final class SettingCommands {
  private SettingCommands() {}

  static Reply get(Settings settings, @Nullable String name) {
    List<Parameter<?>> chosen =
        name == null ? settings.parameters() : List.of(settings.parameter(name));
    Map<String, @Nullable String> values = new LinkedHashMap<>();
    StringBuilder text = new StringBuilder();
    for (Parameter<?> parameter : chosen) {
      String value = shown(settings, parameter);
      values.put(parameter.name(), value);
      text.append(
              Terminal.plain(
                  parameter.name() + "=" + Objects.requireNonNullElse(value, Secrets.HIDDEN)))
          .append(name == null && parameter.live() ? "  (live)\n" : "\n");
    }
    return Reply.of(
        text.toString(),
        "settings",
        values,
        "live",
        chosen.stream().filter(Parameter::live).map(Parameter::name).toList());
  }

  /** A list from a file has an empty item for each comment. */
  private static @Nullable String shown(Settings settings, Parameter<?> parameter) {
    String text = settings.text(parameter.name());
    if (settings.isSecret(parameter.name())) {
      return null;
    }
    return parameter.type().isList()
        ? Stream.of(text.split(",", -1))
            .filter(item -> !item.isBlank())
            .collect(Collectors.joining(","))
        : text;
  }

  static Reply set(Crew crew, Request request) {
    Map<String, String> files = Objects.requireNonNullElse(request.files(), Map.of());
    Settings launch = crew.plan().settings();
    Map<String, Value> changes = new LinkedHashMap<>();
    Objects.requireNonNullElse(request.settings(), Map.<String, String>of())
        .forEach((name, text) -> changes.put(name, parse(launch, name, text, files.get(name))));
    if (changes.isEmpty()) {
      throw new UsageException("say what to change, as NAME=VALUE");
    }
    return changed(crew.change(running -> running.with(changes)));
  }

  private static Value parse(
      Settings settings, String name, String text, @Nullable String content) {
    if (settings.parameter(name).secret()) {
      throw new UsageException(
          name
              + " is secret, and every user can see a command line; change it in the NF's --config,"
              + " and reload");
    } else if (!settings.namesFile(name, text)) {
      return settings.parse(name, text);
    } else if (content == null) {
      throw new UsageException("the NF opens no file for a client; send the list's content");
    }
    return settings.parseList(name, text.strip().substring(1), content);
  }

  static Reply changed(List<String> names) {
    return Reply.of(
        names.isEmpty()
            ? "No setting has changed.\n"
            : "Changed: " + String.join(", ", names) + "\n",
        "changed",
        names);
  }
}
