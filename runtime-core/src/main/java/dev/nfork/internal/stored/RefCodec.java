package dev.nfork.internal.stored;

import dev.nfork.IpAddress;
import dev.nfork.Prefix;
import java.lang.invoke.MethodType;
import java.lang.reflect.Constructor;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Turns a {@code SharedRef}'s value into maps, lists and plain values, and back. Only the declared
 * type says what is made: a file names no class.
 */
final class RefCodec {
  /** A type with no parts. */
  private record Leaf(String name, Function<Object, Object> write, Function<Object, Object> read) {}

  private static final Map<Class<?>, Leaf> LEAVES =
      Map.ofEntries(
          Map.entry(Boolean.class, new Leaf("boolean", flag -> flag, Boolean.class::cast)),
          Map.entry(Byte.class, whole("byte", Number::byteValue)),
          Map.entry(Short.class, whole("short", Number::shortValue)),
          Map.entry(Integer.class, whole("int", Number::intValue)),
          Map.entry(Long.class, whole("long", Number::longValue)),
          Map.entry(
              Character.class,
              new Leaf("char", c -> (int) (Character) c, n -> (char) ((Number) n).intValue())),
          // As text, since JSON has no NaN.
          Map.entry(Float.class, text("float", Float::valueOf)),
          Map.entry(Double.class, text("double", Double::valueOf)),
          Map.entry(String.class, text("text", text -> text)),
          Map.entry(IpAddress.class, text("address", IpAddress::parse)),
          Map.entry(Prefix.class, text("prefix", Prefix::parse)),
          Map.entry(Duration.class, text("duration", Duration::parse)));

  private RefCodec() {}

  private static Leaf whole(String name, Function<Number, Object> narrow) {
    return new Leaf(
        name, number -> ((Number) number).longValue(), number -> narrow.apply((Number) number));
  }

  private static Leaf text(String name, Function<String, Object> parse) {
    return new Leaf(name, Object::toString, text -> parse.apply((String) text));
  }

  /**
   * The type of each part of a value, by a path that starts with the name given.
   *
   * @throws IllegalArgumentException with a part that cannot be saved
   */
  static Map<String, String> describe(String name, Type type) {
    Map<String, String> types = new LinkedHashMap<>();
    describe(name, type, types, new HashSet<>());
    return types;
  }

  private static void describe(
      String path, Type type, Map<String, String> types, Set<Type> enclosing) {
    Leaf leaf = leafOf(type);
    Type item = itemOf(type);
    if (leaf != null) {
      types.put(path, leaf.name);
    } else if (item != null) {
      types.put(path, "list");
      describe(path + "[]", item, types, enclosing);
    } else if (type instanceof Class<?> record && record.isRecord()) {
      types.put(path, "record");
      if (enclosing.add(type)) {
        for (RecordComponent component : record.getRecordComponents()) {
          describe(path + "." + component.getName(), component.getGenericType(), types, enclosing);
        }
        enclosing.remove(type);
      }
    } else {
      throw new IllegalArgumentException(path + " is of the type " + type.getTypeName());
    }
  }

  static @Nullable Object write(@Nullable Object value, Type type) {
    Leaf leaf = leafOf(type);
    Type item = itemOf(type);
    if (value == null) {
      return null;
    } else if (leaf != null) {
      return leaf.write.apply(value);
    } else if (item != null) {
      List<@Nullable Object> items = new ArrayList<>();
      ((List<?>) value).forEach(each -> items.add(write(each, item)));
      return items;
    }
    Map<String, @Nullable Object> parts = new LinkedHashMap<>();
    for (RecordComponent component : ((Class<?>) type).getRecordComponents()) {
      parts.put(component.getName(), write(partOf(value, component), component.getGenericType()));
    }
    return parts;
  }

  /** By its field, so that none of the user's code runs. */
  private static @Nullable Object partOf(Object record, RecordComponent component) {
    try {
      java.lang.reflect.Field field = record.getClass().getDeclaredField(component.getName());
      field.setAccessible(true);
      return field.get(record);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }

  /** A component that was not saved is 0, empty or null. It throws if anything else is wrong. */
  static @Nullable Object read(@Nullable Object saved, Type type) {
    Leaf leaf = leafOf(type);
    Type item = itemOf(type);
    if (saved == null) {
      return null;
    } else if (leaf != null) {
      return leaf.read.apply(saved);
    } else if (item != null) {
      List<@Nullable Object> items = new ArrayList<>();
      ((List<?>) saved).forEach(each -> items.add(read(each, item)));
      return Collections.unmodifiableList(items);
    }
    Map<?, ?> parts = (Map<?, ?>) saved;
    RecordComponent[] components = ((Class<?>) type).getRecordComponents();
    @Nullable Object[] arguments = new Object[components.length];
    for (int i = 0; i < components.length; i++) {
      String name = components[i].getName();
      arguments[i] =
          parts.containsKey(name)
              ? read(parts.get(name), components[i].getGenericType())
              : zeroOf(components[i].getType());
    }
    try {
      Constructor<?> constructor =
          ((Class<?>) type)
              .getDeclaredConstructor(
                  Stream.of(components).map(RecordComponent::getType).toArray(Class<?>[]::new));
      constructor.setAccessible(true);
      return constructor.newInstance(arguments);
    } catch (ReflectiveOperationException e) {
      throw new IllegalArgumentException(
          String.valueOf(Objects.requireNonNullElse(e.getCause(), e)), e);
    }
  }

  private static @Nullable Object zeroOf(Class<?> type) {
    if (type.isPrimitive()) {
      return java.lang.reflect.Array.get(java.lang.reflect.Array.newInstance(type, 1), 0);
    }
    return type == List.class ? List.of() : type == String.class ? "" : null;
  }

  private static @Nullable Leaf leafOf(Type type) {
    if (!(type instanceof Class<?> plain)) {
      return null;
    } else if (plain.isEnum()) {
      return new Leaf(
          "enum", constant -> ((Enum<?>) constant).name(), name -> constantOf(plain, name));
    }
    return LEAVES.get(MethodType.methodType(plain).wrap().returnType());
  }

  private static Object constantOf(Class<?> type, Object name) {
    return Stream.of(type.getEnumConstants())
        .filter(constant -> ((Enum<?>) constant).name().equals(name))
        .findAny()
        .orElseThrow(
            () -> new IllegalArgumentException(type.getSimpleName() + " no longer has " + name));
  }

  private static @Nullable Type itemOf(Type type) {
    return type instanceof ParameterizedType generic && generic.getRawType() == List.class
        ? generic.getActualTypeArguments()[0]
        : null;
  }
}
