package dev.nfork.internal.processor.validate;

import dev.nfork.PacketSet;
import dev.nfork.internal.processor.model.Method;
import dev.nfork.internal.processor.model.Mirrors;
import dev.nfork.internal.processor.model.Role;
import java.lang.annotation.Annotation;
import java.util.List;
import javax.lang.model.element.AnnotationMirror;
import javax.lang.model.element.AnnotationValue;
import javax.lang.model.element.Element;
import javax.lang.model.element.TypeElement;
import org.jspecify.annotations.Nullable;

/** Where an error is shown: an element, one of its annotations, or a value in that. */
record Place(
    Element element, @Nullable AnnotationMirror annotation, @Nullable AnnotationValue value) {
  static Place of(Element element) {
    return new Place(element, null, null);
  }

  static Place of(Element element, Class<? extends Annotation> annotation) {
    return element.getAnnotationMirrors().stream()
        .filter(mirror -> Mirrors.is(mirror, annotation))
        .map(mirror -> new Place(element, mirror, null))
        .findFirst()
        .orElse(of(element));
  }

  /** The value of a method's annotation. */
  static Place valueOf(Method method, Role role) {
    return of(method.element(), role.annotation()).member("value");
  }

  /**
   * The annotation at this position in {@link NfSource#packetSets}. javac has no position for a
   * repeated one and shows the class, so messages also quote the value.
   */
  static Place ofPacketSet(TypeElement nf, int index) {
    if (Mirrors.has(nf, PacketSet.class)) {
      return of(nf, PacketSet.class);
    }
    AnnotationValue item = of(nf, PacketSet.List.class).member("value").item(index).value;
    return item != null && item.getValue() instanceof AnnotationMirror set
        ? new Place(nf, set, null)
        : of(nf);
  }

  /** The value of one of the annotation's members, or the annotation if it is not written. */
  Place member(String name) {
    if (annotation == null) {
      return this;
    }
    return annotation.getElementValues().entrySet().stream()
        .filter(entry -> Mirrors.name(entry.getKey()).equals(name))
        .map(entry -> new Place(element, annotation, entry.getValue()))
        .findFirst()
        .orElse(this);
  }

  /** One item of an array value. */
  Place item(int index) {
    return value != null && value.getValue() instanceof List<?> items && index < items.size()
        ? new Place(element, annotation, (AnnotationValue) items.get(index))
        : this;
  }
}
