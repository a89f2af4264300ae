package dev.nfork.internal.processor.validate;

import dev.nfork.MaxLength;
import dev.nfork.internal.processor.model.KeyModel;
import dev.nfork.internal.processor.model.Method;
import dev.nfork.internal.processor.model.Mirrors;
import dev.nfork.internal.processor.model.NfSource;
import dev.nfork.internal.processor.model.Role;
import dev.nfork.internal.processor.model.Scalar;
import dev.nfork.state.SharedMap;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.RecordComponentElement;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.TypeMirror;

/** A map's key has a fixed number of bits. */
final class KeyRule implements Rule {
  private static final int MAX_BYTES = 4096;

  @Override
  public void check(NfSource nf, Problems problems) {
    for (Method structure : nf.methods(Role.STRUCTURE)) {
      if (!Mirrors.is(structure.returnType(), SharedMap.class)) {
        continue;
      }
      TypeMirror key = Mirrors.typeArguments(structure.returnType()).getFirst();
      if (Mirrors.is(key, ElementKind.RECORD)) {
        checkRecord(Mirrors.element(key), new HashSet<>(), nf, problems);
      } else if (KeyModel.needsBound(key)) {
        problems.error(
            structure.element(),
            "%s cannot be a key without a bound; use a record such as Key(@MaxLength(64) %s name)"
                .formatted(key, Mirrors.name(Mirrors.element(key))));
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
        problems.error(
            Mirrors.fieldOf(component), name + " makes the key contain itself; remove it");
      } else if (KeyModel.needsBound(type)) {
        checkBound(component, name, problems);
      } else if (isRecord || Scalar.of(type).isPresent()) {
        Access.checkType(type, nf, problems);
        if (isRecord) {
          checkRecord(Mirrors.element(type), enclosing, nf, problems);
        }
      } else {
        problems.error(
            Mirrors.fieldOf(component),
            name
                + " is part of a key, so it cannot be of type "
                + type
                + "; use a primitive, an enum, an IpAddress, a String or ByteView with @MaxLength,"
                + " or a record of these");
      }
    }
    enclosing.remove(key);
  }

  private static void checkBound(RecordComponentElement component, String name, Problems problems) {
    Optional<MaxLength> bound = KeyModel.boundOf(component);
    if (bound.isEmpty()) {
      problems.error(
          Mirrors.fieldOf(component),
          name + " is part of a key, so it needs a bound in bytes; add one such as @MaxLength(64)");
    } else if (bound.get().value() < 1 || bound.get().value() > MAX_BYTES) {
      problems.error(
          Mirrors.fieldOf(component),
          "the @MaxLength of %s must be 1 to %d, not %d"
              .formatted(name, MAX_BYTES, bound.get().value()));
    }
  }
}
