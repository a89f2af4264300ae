package dev.nfork.internal.fingerprint;

import dev.nfork.Context;
import dev.nfork.internal.holder.Holder;
import dev.nfork.internal.holder.Region;
import dev.nfork.internal.program.Live;
import dev.nfork.spi.Records;
import dev.nfork.state.SharedRef;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** What there is to see in the objects of one class. */
final class Shape {
  enum Kind {
    FIELDS,
    ARRAY,
    /** See {@link Jdk#isValue}. */
    VALUE,
    /** Any other that {@link Jdk#isOpaque}. */
    OPAQUE,
    /** A packet, a context, a live setting, a structure or a part of one. */
    RUNTIME
  }

  /** Handler code meets the runtime's objects only through the interfaces of these packages. */
  private static final Set<String> API =
      Set.of(
          Context.class.getPackageName(),
          SharedRef.class.getPackageName(),
          Records.class.getPackageName());

  private static final ClassValue<Shape> SHAPES =
      new ClassValue<>() {
        @Override
        protected Shape computeValue(Class<?> type) {
          return read(type);
        }
      };

  final Kind kind;
  final Slot[] primitives;
  final Slot[] references;

  Shape(Kind kind, List<Slot> slots) {
    this.kind = kind;
    primitives = slots.stream().filter(slot -> slot.bytes() > 0).toArray(Slot[]::new);
    references = slots.stream().filter(slot -> slot.bytes() == 0).toArray(Slot[]::new);
  }

  static Shape of(Object object) {
    return SHAPES.get(object.getClass());
  }

  /** Whether such an object counts only as a whole. */
  boolean isLeaf() {
    return kind == Kind.VALUE || kind == Kind.OPAQUE;
  }

  private static Shape read(Class<?> type) {
    if (type.isArray()) {
      return new Shape(Kind.ARRAY, List.of());
    }
    if (Jdk.isOpaque(type)) {
      return new Shape(Jdk.isValue(type) ? Kind.VALUE : Kind.OPAQUE, List.of());
    }
    if (type == Live.class) {
      return new Shape(Kind.RUNTIME, List.of());
    }
    if (apiOf(type).findAny().isPresent() && !Holder.class.isAssignableFrom(type)) {
      return new Shape(Kind.RUNTIME, List.of());
    }
    List<Slot> slots = new ArrayList<>();
    for (Class<?> each = type; each != null; each = each.getSuperclass()) {
      for (Field field : fieldsOf(each)) {
        if (!Modifier.isStatic(field.getModifiers()) && !Jdk.isCache(field)) {
          slots.add(Slot.of("." + field.getName(), field));
        }
      }
    }
    return new Shape(Kind.FIELDS, slots);
  }

  /** The runtime's interfaces that a class implements. */
  static Stream<Class<?>> apiOf(Class<?> type) {
    return type == Region.Store.class
            || (type.isInterface()
                && Modifier.isPublic(type.getModifiers())
                && API.contains(type.getPackageName()))
        ? Stream.of(type)
        : Stream.concat(Stream.of(type.getInterfaces()), Stream.ofNullable(type.getSuperclass()))
            .flatMap(Shape::apiOf);
  }

  /** None, if one has a type from an optional library that is absent. */
  static List<Field> fieldsOf(Class<?> type) {
    try {
      return List.of(type.getDeclaredFields());
    } catch (LinkageError _) {
      return List.of();
    }
  }
}
