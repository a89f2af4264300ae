package dev.nfork.internal.processor.model;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.RecordComponentElement;
import javax.lang.model.type.TypeMirror;

/**
 * Where a map key's components are in its 64-bit words. The widest is placed first, each in the
 * first word with room, and none spans two words.
 *
 * @param parts the scalars of the key, depth first in the order of its components
 */
public record KeyModel(TypeMirror type, List<Part> parts, int words) {
  /**
   * One scalar of a key.
   *
   * @param path the accessors that lead to it from the key
   */
  public record Part(
      List<String> path, TypeMirror type, Scalar scalar, int bits, int word, int shift) {}

  /** The scalar that a whole key is, when it is a boxed number. */
  public static Optional<Scalar> boxed(TypeMirror type) {
    if (Mirrors.is(type, Integer.class)) {
      return Optional.of(Scalar.INT);
    }
    return Mirrors.is(type, Long.class) ? Optional.of(Scalar.LONG) : Optional.empty();
  }

  static KeyModel of(TypeMirror type) {
    List<Part> parts = new ArrayList<>();
    flatten(type, List.of(), parts);
    List<Integer> widestFirst =
        IntStream.range(0, parts.size())
            .boxed()
            .sorted(Comparator.comparingInt(index -> -parts.get(index).bits()))
            .toList();
    int[] usedBits = new int[parts.size()];
    int words = 0;
    for (int index : widestFirst) {
      Part part = parts.get(index);
      int word = 0;
      while (usedBits[word] + part.bits() > Long.SIZE) {
        word++;
      }
      parts.set(
          index,
          new Part(part.path(), part.type(), part.scalar(), part.bits(), word, usedBits[word]));
      usedBits[word] += part.bits();
      words = Math.max(words, word + 1);
    }
    return new KeyModel(type, parts, words);
  }

  private static void flatten(TypeMirror type, List<String> path, List<Part> parts) {
    if (Mirrors.is(type, ElementKind.RECORD)) {
      for (RecordComponentElement component : Mirrors.element(type).getRecordComponents()) {
        List<String> longer = new ArrayList<>(path);
        longer.add(Mirrors.name(component));
        flatten(component.asType(), longer, parts);
      }
    } else {
      Scalar scalar = Scalar.of(type).or(() -> boxed(type)).orElseThrow();
      parts.add(new Part(path, type, scalar, scalar.bits(type), 0, 0));
    }
  }
}
