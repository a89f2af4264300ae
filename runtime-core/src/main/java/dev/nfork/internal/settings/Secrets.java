package dev.nfork.internal.settings;

import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.Objects;
import java.util.SequencedSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Takes the values of secret settings out of text. Any thread may use it. */
public final class Secrets {
  public static final String HIDDEN = "(secret)";

  /** A shorter value would match by chance, and its gaps would then give it away. */
  private static final int LEAST_CHARS = 4;

  private static final int MAX_VALUES = 4096;
  private static final int MAX_CAUSES = 16;

  /** The latest last. Earlier ones stay, as a message about one may be on its way. */
  private final SequencedSet<String> values = new LinkedHashSet<>();

  private volatile @Nullable Pattern pattern;

  public Secrets(Settings settings) {
    add(settings);
  }

  /** Hides these settings' secrets as well. */
  public synchronized void add(Settings settings) {
    for (Parameter<?> parameter : settings.parameters()) {
      if (parameter.secret()) {
        String text = settings.text(parameter.name());
        (parameter.type().isList() ? Stream.of(text.split(",", -1)) : Stream.of(text))
            .map(item -> item.strip().replaceFirst("^0[xX]", ""))
            .filter(item -> item.length() >= LEAST_CHARS)
            .forEach(values::addLast);
      }
    }
    while (values.size() > MAX_VALUES) {
      values.removeFirst();
    }
    if (!values.isEmpty()) {
      pattern =
          Pattern.compile(
              values.stream()
                  .sorted(Comparator.comparingInt(String::length).reversed())
                  .map(Pattern::quote)
                  .collect(Collectors.joining("|")),
              Pattern.CASE_INSENSITIVE);
    }
  }

  public String hide(String text) {
    Pattern any = pattern;
    return any == null ? text : any.matcher(text).replaceAll(HIDDEN);
  }

  /** The same throwable; or if it or a cause shows a secret, one with its stack and no cause. */
  public Throwable hide(Throwable thrown) {
    boolean shows =
        pattern != null
            && Stream.iterate(thrown, Objects::nonNull, Throwable::getCause)
                .limit(MAX_CAUSES)
                .map(String::valueOf)
                .anyMatch(text -> !hide(text).equals(text));
    if (!shows) {
      return thrown;
    }
    Throwable quiet = new IllegalStateException(hide(thrown.toString()));
    quiet.setStackTrace(thrown.getStackTrace());
    return quiet;
  }
}
