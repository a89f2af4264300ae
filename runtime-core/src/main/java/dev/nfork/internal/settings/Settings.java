package dev.nfork.internal.settings;

import dev.nfork.internal.text.Quantities;
import dev.nfork.internal.text.UsageException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The value of every parameter at one time. All are checked when it is made. Immutable. */
public final class Settings {
  private final Map<String, Parameter<?>> parameters = new LinkedHashMap<>();
  private final Map<String, Function<Settings, String>> derivedDefaults;
  private final Map<String, Value> given = new LinkedHashMap<>();
  private final Map<String, Value> values = new HashMap<>();

  /** For each derived default, the settings that it was worked out from. */
  private final Map<String, Set<String>> sources = new HashMap<>();

  private final List<String> warnings = new ArrayList<>();

  /** Collects the names that are read while the constructor derives a default. */
  private @Nullable Set<String> reads;

  /** What comes before the names that are read meanwhile. */
  private String scope = "";

  /**
   * Takes each value from the first of these that has it: what the user gave, a derived default,
   * the parameter's own default.
   *
   * @throws UsageException for an unknown name or a bad value
   */
  public Settings(
      List<Parameter<?>> declared,
      Map<String, Function<Settings, String>> derivedDefaults,
      Map<String, String> texts) {
    this.derivedDefaults = derivedDefaults;
    declared.forEach(parameter -> parameters.put(parameter.name(), parameter));
    give(texts);
    complete();
  }

  private Settings(Settings base, Map<String, Value> changes, Map<String, String> texts) {
    derivedDefaults = base.derivedDefaults;
    parameters.putAll(base.parameters);
    given.putAll(base.given);
    given.putAll(changes);
    give(texts);
    complete();
  }

  private Settings(
      Settings whole,
      String prefix,
      List<Parameter<?>> declared,
      Map<String, Function<Settings, String>> derivedDefaults) {
    this.derivedDefaults = derivedDefaults;
    for (Parameter<?> parameter : declared) {
      String name = parameter.name();
      parameters.put(name, parameter);
      values.put(name, whole.value(prefix + name));
      if (whole.given.containsKey(prefix + name)) {
        given.put(name, value(name));
      } else if (derivedDefaults.containsKey(name)) {
        sources.put(
            name,
            whole.sourcesOf(prefix + name).stream()
                .map(source -> source.substring(prefix.length()))
                .collect(Collectors.toCollection(LinkedHashSet::new)));
      }
    }
  }

  /** One stage's, under the names that it has declared. */
  public Settings part(
      String prefix, List<Parameter<?>> declared, Map<String, Function<Settings, String>> derived) {
    return new Settings(this, prefix, declared, derived);
  }

  /** Makes a stage's derived default one of its chain. */
  public static Function<Settings, String> under(String prefix, Function<Settings, String> derive) {
    return settings -> {
      settings.scope = prefix;
      try {
        return derive.apply(settings);
      } finally {
        settings.scope = "";
      }
    };
  }

  private void give(Map<String, String> texts) {
    texts.forEach(
        (name, text) ->
            given.put(
                name,
                namesFile(name, text) ? listIn(name, ListFile.pathIn(text)) : parse(name, text)));
  }

  private void complete() {
    values.putAll(given);
    parameters.forEach(
        (name, each) -> values.computeIfAbsent(name, _ -> parse(name, each.defaultText())));
    derivedDefaults.forEach(
        (name, derive) -> {
          if (!given.containsKey(name)) {
            values.put(name, parse(name, derived(name, derive)));
          }
        });
  }

  /** These with some more given, and the derived defaults worked out again. No file is read. */
  public Settings with(Map<String, Value> changes) {
    return new Settings(this, changes, Map.of());
  }

  /**
   * These, to replace those of a running NF. A derived default that is not live keeps its value.
   *
   * @throws UsageException if any other that is not live differs
   */
  public Settings replacing(Settings running) {
    Settings next = with(Map.of());
    for (Parameter<?> parameter : parameters.values()) {
      String name = parameter.name();
      if (!parameter.live()) {
        if (!sources.containsKey(name) && !value(name).meansTheSameAs(running.value(name))) {
          throw new UsageException(
              name
                  + " is fixed while the NF runs; to change it, start a new process with"
                  + " --take-over");
        }
        next.values.put(name, running.value(name));
      }
    }
    return next;
  }

  /** The same, with values as {@code --set} takes them. */
  public Settings withTexts(Map<String, String> texts) {
    return new Settings(this, Map.of(), texts);
  }

  public List<String> differencesFrom(Settings other) {
    return parameters.keySet().stream()
        .filter(name -> !value(name).meansTheSameAs(other.value(name)))
        .toList();
  }

  /** Whether a text is {@code @FILE} for a list. */
  public boolean namesFile(String name, String text) {
    return ListFile.isNamedBy(parameter(name).type(), text);
  }

  /** A list from the content of a file that another process has read. */
  public Value parseList(String name, String file, String content) {
    return ListFile.parse(file, content, parameter(name).type());
  }

  private Value listIn(String name, Path file) {
    try {
      Value list = ListFile.read(file, parameter(name).type());
      if (list.parsed().equals(List.of())) {
        warnings.add(file + " has no items, so " + name + " is empty");
      }
      return list;
    } catch (OutOfMemoryError _) {
      throw new UsageException(
          "setting %s: %s does not fit the JVM's heap of %s; shorten it, or raise java's -Xmx"
              .formatted(name, file, Quantities.bytes(Runtime.getRuntime().maxMemory())));
    }
  }

  private String derived(String name, Function<Settings, String> derive) {
    reads = sources.computeIfAbsent(name, _ -> new LinkedHashSet<>());
    try {
      return derive.apply(this);
    } catch (IllegalArgumentException | ArithmeticException e) {
      throw new UsageException(
          new Secrets(this).hide(e.getMessage() + " (in working out " + name + ")"), e);
    } finally {
      reads = null;
    }
  }

  public Value parse(String name, String text) {
    try {
      return Value.of(parameter(name).type(), text);
    } catch (IllegalArgumentException e) {
      throw new UsageException("setting " + name + ": " + e.getMessage(), e);
    }
  }

  /** A parameter's value. */
  @SuppressWarnings("unchecked") // The parameter of that name has parsed it.
  public <T> T get(Parameter<T> parameter) {
    return (T) value(parameter.name()).parsed();
  }

  /** The value of an {@code int} parameter. */
  public int getInt(String name) {
    if (value(name).parsed() instanceof Integer value) {
      return value;
    }
    throw new UsageException("setting " + name + " is used as a size, so it must be an int");
  }

  /** The value of a duration parameter. */
  public long getNanos(String name) {
    return ((Duration) value(name).parsed()).toNanos();
  }

  /** A value as it was written. */
  public String text(String name) {
    return value(name).text();
  }

  /** The settings that a value was worked out from; none if it was given, or is a plain default. */
  public List<String> sourcesOf(String name) {
    return List.copyOf(sources.getOrDefault(name, Set.of()));
  }

  /** The names of the numbers and lists that were given, which are what can make an NF large. */
  public List<String> givenSizes() {
    return given.keySet().stream()
        .filter(name -> value(name).parsed() instanceof Number || parameter(name).type().isList())
        .toList();
  }

  /** What is allowed, but probably a mistake. */
  public List<String> warnings() {
    return List.copyOf(warnings);
  }

  private Value value(String name) {
    String full = scope.isEmpty() ? name : scope + name;
    if (reads != null) {
      reads.add(full);
    }
    return Objects.requireNonNull(values.get(parameter(full).name()));
  }

  /** In the order of their declaration. */
  public List<Parameter<?>> parameters() {
    return List.copyOf(parameters.values());
  }

  /** Whether a setting is secret, or follows from one that is. */
  public boolean isSecret(String name) {
    return parameter(name).secret()
        || sourcesOf(name).stream().anyMatch(source -> parameter(source).secret());
  }

  /** Throws {@link UsageException} if there is none of that name. */
  public Parameter<?> parameter(String name) {
    Parameter<?> parameter = parameters.get(name);
    if (parameter == null) {
      throw new UsageException(Spelling.unknown("setting", name, parameters.keySet()));
    }
    return parameter;
  }
}
