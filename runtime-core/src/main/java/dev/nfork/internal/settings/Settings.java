package dev.nfork.internal.settings;

import dev.nfork.internal.text.UsageException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** The value of every parameter in one run. All are checked when it is made. */
public final class Settings {
  private final Map<String, Parameter<?>> parameters = new LinkedHashMap<>();
  private final Map<String, String> texts = new LinkedHashMap<>();

  /**
   * Takes each value from the first of these that has it: what the user gave, a derived default,
   * the parameter's own default.
   *
   * @throws UsageException for an unknown name or a bad value
   */
  public Settings(
      List<Parameter<?>> declared,
      Map<String, Function<Settings, String>> derivedDefaults,
      Map<String, String> given) {
    for (Parameter<?> parameter : declared) {
      parameters.put(parameter.name(), parameter);
      texts.put(parameter.name(), parameter.defaultText());
    }
    given.forEach(
        (name, text) ->
            set(
                name,
                parameter(name).type().isList() && text.strip().startsWith("@")
                    ? listIn(name, text.strip().substring(1))
                    : text));
    derivedDefaults.forEach(
        (name, derive) -> {
          if (!given.containsKey(name)) {
            set(name, derived(name, derive));
          }
        });
  }

  /** A list from a file that has an item per line, and comments after {@code #}. */
  private String listIn(String name, String file) {
    List<String> lines =
        TextFile.read(Path.of(file))
            .lines()
            .map(line -> line.replaceFirst("#.*", "").strip())
            .toList();
    for (int i = 0; i < lines.size(); i++) {
      try {
        var _ = parameter(name).type().parse(lines.get(i));
      } catch (IllegalArgumentException e) {
        throw new UsageException(file + ", line " + (i + 1) + ": " + e.getMessage(), e);
      }
    }
    return String.join(",", lines);
  }

  private String derived(String name, Function<Settings, String> derive) {
    try {
      return derive.apply(this);
    } catch (IllegalArgumentException | ArithmeticException e) {
      throw new UsageException(e.getMessage() + " (in working out " + name + ")", e);
    }
  }

  private void set(String name, String text) {
    try {
      var _ = parameter(name).type().parse(text);
    } catch (IllegalArgumentException e) {
      throw new UsageException("setting " + name + ": " + e.getMessage(), e);
    }
    texts.put(name, text.strip());
  }

  /** A parameter's value. It is parsed on each call, so keep the result. */
  public <T> T get(Parameter<T> parameter) {
    return parameter.type().parse(text(parameter.name()));
  }

  /** The value of an {@code int} parameter. */
  public int getInt(String name) {
    if (parameter(name).type().parse(text(name)) instanceof Integer value) {
      return value;
    }
    throw new UsageException("setting " + name + " is used as a size, so it must be an int");
  }

  /** The value of a duration parameter. */
  public long getNanos(String name) {
    return ((Duration) parameter(name).type().parse(text(name))).toNanos();
  }

  /** A value as it was written. */
  public String text(String name) {
    return texts.getOrDefault(name, parameter(name).defaultText());
  }

  private Parameter<?> parameter(String name) {
    Parameter<?> parameter = parameters.get(name);
    if (parameter == null) {
      throw new UsageException(Spelling.unknown("setting", name, parameters.keySet()));
    }
    return parameter;
  }
}
