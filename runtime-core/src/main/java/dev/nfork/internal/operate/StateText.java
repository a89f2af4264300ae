package dev.nfork.internal.operate;

import dev.nfork.Bytes;
import dev.nfork.IntArray;
import dev.nfork.LongArray;
import java.util.StringJoiner;
import java.util.function.IntToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A state object's fields as text, found by reflection. */
final class StateText {
  private static final int MAX_ELEMENTS = 8;

  private StateText() {}

  static String of(Object state) {
    StringJoiner text = new StringJoiner(", ", "{", "}");
    for (Class<?> type = state.getClass(); type != Object.class; type = type.getSuperclass()) {
      for (var field : type.getDeclaredFields()) {
        if (!java.lang.reflect.Modifier.isStatic(field.getModifiers())) {
          field.setAccessible(true);
          try {
            text.add(field.getName() + "=" + valueOf(field.get(state)));
          } catch (IllegalAccessException e) {
            throw new LinkageError(e.getMessage(), e);
          }
        }
      }
    }
    return text.toString();
  }

  private static String valueOf(@Nullable Object value) {
    return switch (value) {
      case Bytes bytes -> elements(bytes.length(), bytes::getUint8);
      case IntArray ints -> elements(ints.length(), ints::get);
      case LongArray longs -> elements(longs.length(), longs::get);
      case Character number -> Integer.toString(number);
      case null, default -> String.valueOf(value);
    };
  }

  private static String elements(int length, IntToLongFunction element) {
    return IntStream.range(0, Math.min(length, MAX_ELEMENTS))
        .mapToObj(i -> Long.toString(element.applyAsLong(i)))
        .collect(
            Collectors.joining(
                " ", "[", length > MAX_ELEMENTS ? " ... " + length + " in all]" : "]"));
  }
}
