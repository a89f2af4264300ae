package dev.nfork.internal.processor.validate;

import dev.nfork.internal.processor.model.KeyModel;
import dev.nfork.internal.processor.model.Method;
import dev.nfork.internal.processor.model.Mirrors;
import dev.nfork.internal.processor.model.NfSource;
import dev.nfork.internal.processor.model.Role;
import dev.nfork.internal.processor.model.Scalar;
import dev.nfork.state.SharedMap;
import java.util.HashSet;
import java.util.Set;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.RecordComponentElement;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.TypeMirror;

/** A map's key has a fixed number of bits. */
final class KeyRule implements Rule {
  @Override
  public void check(NfSource nf, Problems problems) {
    for (Method structure : nf.methods(Role.STRUCTURE)) {
      if (!Mirrors.is(structure.returnType(), SharedMap.class)) {
        continue;
      }
      TypeMirror key = Mirrors.typeArguments(structure.returnType()).getFirst();
      if (Mirrors.is(key, ElementKind.RECORD)) {
        checkRecord(Mirrors.element(key), new HashSet<>(), nf, problems);
      } else if (Scalar.of(key).isEmpty() && KeyModel.boxed(key).isEmpty()) {
        problems.error(
            structure.element(),
            key + " cannot be a key; use a record, an IpAddress, an enum, Integer or Long");
      }
    }
  }

  private static void checkRecord(
      TypeElement key, Set<TypeElement> enclosing, NfSource nf, Problems problems) {
    if (!key.getTypeParameters().isEmpty()) {
      problems.error(
          key, "the key " + Mirrors.name(key) + " cannot be generic; remove its type parameters");
      return;
    }
    enclosing.add(key);
    for (RecordComponentElement component : key.getRecordComponents()) {
      TypeMirror type = component.asType();
      String name = Mirrors.name(key) + "." + Mirrors.name(component);
      boolean isRecord = Mirrors.is(type, ElementKind.RECORD);
      if (isRecord && enclosing.contains(Mirrors.element(type))) {
        problems.error(fieldOf(key, component), name + " makes the key contain itself; remove it");
      } else if (isRecord || Scalar.of(type).isPresent()) {
        Access.checkType(type, nf, problems);
        if (isRecord) {
          checkRecord(Mirrors.element(type), enclosing, nf, problems);
        }
      } else {
        problems.error(
            fieldOf(key, component),
            name
                + " is part of a key, so it cannot be of type "
                + type
                + "; use a primitive, an enum, an IpAddress or a record of these");
      }
    }
    enclosing.remove(key);
  }

  /** A component's field, which has a position in the source where the component has none. */
  private static Element fieldOf(TypeElement key, RecordComponentElement component) {
    return Mirrors.instanceFields(key).stream()
        .filter(field -> Mirrors.name(field).equals(Mirrors.name(component)))
        .map(Element.class::cast)
        .findFirst()
        .orElse(component);
  }
}
