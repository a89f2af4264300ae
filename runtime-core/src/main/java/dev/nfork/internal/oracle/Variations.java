package dev.nfork.internal.oracle;

import dev.nfork.internal.program.Declaration;
import dev.nfork.internal.settings.Parameter;
import dev.nfork.internal.settings.Settings;
import dev.nfork.internal.text.Quantities;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The changes of settings that {@code verify} makes when the user names none. */
public final class Variations {
  private Variations() {}

  /** Whether an NF has anything of its own that a change could get wrong. */
  public static boolean suit(Declaration nf) {
    if (!nf.stages().isEmpty()) {
      return nf.stages().stream().anyMatch(stage -> suit(stage.nf()));
    }
    return nf.hasReloadHandler()
        || nf.parameters().stream().anyMatch(each -> each.live() && !each.name().contains("."));
  }

  /** Another value for each live setting whose type has an obvious one. The NF may refuse any. */
  public static Map<String, String> of(Settings settings) {
    Map<String, String> others = new LinkedHashMap<>();
    for (Parameter<?> parameter : settings.parameters()) {
      String other =
          parameter.live()
              ? otherThan(settings.get(parameter), settings.text(parameter.name()))
              : null;
      if (other != null) {
        others.put(parameter.name(), other);
      }
    }
    return others;
  }

  private static @Nullable String otherThan(Object value, String text) {
    return switch (value) {
      case Boolean flag -> Boolean.toString(!flag);
      case Double number -> Double.toString(number / 2);
      case Number number ->
          Long.toString(number.longValue() < 2 ? number.longValue() + 1 : number.longValue() / 2);
      case Duration time ->
          Quantities.text(time.isZero() ? 1_000 : Math.ceilDiv(time.toNanos(), 2));
      case Enum<?> constant ->
          Stream.of(constant.getDeclaringClass().getEnumConstants())
              .filter(other -> !other.equals(constant))
              .map(Enum::name)
              .findFirst()
              .orElse(null);
      case List<?> items when !items.isEmpty() -> text.replaceFirst("^[,\\s]*[^,]*,?", "");
      default -> null;
    };
  }
}
