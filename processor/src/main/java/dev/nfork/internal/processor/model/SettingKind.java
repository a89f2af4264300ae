package dev.nfork.internal.processor.model;

import dev.nfork.IpAddress;
import dev.nfork.PacketRule;
import dev.nfork.Prefix;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.lang.model.element.ElementKind;
import javax.lang.model.type.TypeMirror;

/** The types that a setting, or an item of a list setting, can have. */
public enum SettingKind {
  BOOLEAN,
  INT,
  LONG,
  DOUBLE,
  STRING,
  DURATION,
  ADDRESS,
  PREFIX,
  RULE,
  ENUM;

  private static final Map<Class<?>, SettingKind> BY_CLASS =
      Map.ofEntries(
          Map.entry(boolean.class, BOOLEAN),
          Map.entry(Boolean.class, BOOLEAN),
          Map.entry(int.class, INT),
          Map.entry(Integer.class, INT),
          Map.entry(long.class, LONG),
          Map.entry(Long.class, LONG),
          Map.entry(double.class, DOUBLE),
          Map.entry(Double.class, DOUBLE),
          Map.entry(String.class, STRING),
          Map.entry(Duration.class, DURATION),
          Map.entry(IpAddress.class, ADDRESS),
          Map.entry(Prefix.class, PREFIX),
          Map.entry(PacketRule.class, RULE));

  /** The kind of a setting's type, or of its items. */
  public static Optional<SettingKind> of(TypeMirror type) {
    TypeMirror item = itemType(type);
    if (Mirrors.is(item, ElementKind.ENUM)) {
      return Optional.of(ENUM);
    }
    return BY_CLASS.entrySet().stream()
        .filter(entry -> Mirrors.is(item, entry.getKey()))
        .map(Map.Entry::getValue)
        .findAny();
  }

  public static boolean isList(TypeMirror type) {
    return Mirrors.is(type, List.class) && !Mirrors.typeArguments(type).isEmpty();
  }

  /** The type of a list's items, or else the type itself. */
  public static TypeMirror itemType(TypeMirror type) {
    return isList(type) ? Mirrors.typeArguments(type).getFirst() : type;
  }
}
