package dev.nfork.internal.processor.model;

import dev.nfork.ByteView;
import dev.nfork.MaxLength;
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
 * first word with room, and none spans two words. Text and bytes follow, in words of their own.
 *
 * @param parts the scalars of the key, depth first in the order of its components
 * @param bounded its text and bytes, likewise
 */
public record KeyModel(TypeMirror type, List<Part> parts, List<Bounded> bounded, int words) {
  /**
   * One scalar of a key.
   *
   * @param path the accessors that lead to it from the key
   */
  public record Part(
      List<String> path, TypeMirror type, Scalar scalar, int bits, int word, int shift) {}

  /** A component with a {@link MaxLength}: from its word on, four bytes of length and its bytes. */
  public record Bounded(
      List<String> path, boolean isText, int bytes, boolean ignoreCase, int word) {}

  /** Whether a component of this type needs a {@link MaxLength}. */
  public static boolean needsBound(TypeMirror type) {
    return Mirrors.is(type, String.class) || Mirrors.is(type, ByteView.class);
  }

  /** Compilers differ in where they show the annotation of a component from a class file. */
  public static Optional<MaxLength> boundOf(RecordComponentElement component) {
    return Optional.ofNullable(component.getAnnotation(MaxLength.class))
        .or(() -> Optional.ofNullable(Mirrors.fieldOf(component).getAnnotation(MaxLength.class)));
  }

  /** The scalar that a whole key is, when it is a boxed number. */
  public static Optional<Scalar> boxed(TypeMirror type) {
    if (Mirrors.is(type, Integer.class)) {
      return Optional.of(Scalar.INT);
    }
    return Mirrors.is(type, Long.class) ? Optional.of(Scalar.LONG) : Optional.empty();
  }

  static KeyModel of(TypeMirror type) {
    List<Part> parts = new ArrayList<>();
    List<Bounded> bounded = new ArrayList<>();
    flatten(type, List.of(), parts, bounded);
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
    for (int index = 0; index < bounded.size(); index++) {
      Bounded part = bounded.get(index);
      bounded.set(
          index, new Bounded(part.path(), part.isText(), part.bytes(), part.ignoreCase(), words));
      words += Math.ceilDiv(Integer.BYTES + part.bytes(), Long.BYTES);
    }
    return new KeyModel(type, parts, bounded, words);
  }

  private static void flatten(
      TypeMirror type, List<String> path, List<Part> parts, List<Bounded> bounded) {
    if (Mirrors.is(type, ElementKind.RECORD)) {
      for (RecordComponentElement component : Mirrors.element(type).getRecordComponents()) {
        List<String> longer = new ArrayList<>(path);
        longer.add(Mirrors.name(component));
        if (needsBound(component.asType())) {
          MaxLength bound = boundOf(component).orElseThrow();
          boolean isText = Mirrors.is(component.asType(), String.class);
          bounded.add(new Bounded(longer, isText, bound.value(), bound.ignoreCase(), 0));
        } else {
          flatten(component.asType(), longer, parts, bounded);
        }
      }
    } else {
      Scalar scalar = Scalar.of(type).or(() -> boxed(type)).orElseThrow();
      parts.add(new Part(path, type, scalar, scalar.bits(type), 0, 0));
    }
  }
}
