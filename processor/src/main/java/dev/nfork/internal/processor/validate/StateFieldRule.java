package dev.nfork.internal.processor.validate;

import dev.nfork.AddressHolder;
import dev.nfork.IpAddress;
import dev.nfork.internal.processor.model.Mirrors;
import dev.nfork.internal.processor.model.NfSource;
import dev.nfork.internal.processor.model.Scalar;
import dev.nfork.internal.processor.model.StateModel;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.element.VariableElement;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;

/** A state field is a scalar that generated code can assign, or a holder that stays in place. */
final class StateFieldRule {
  private StateFieldRule() {}

  static void check(TypeElement state, NfSource nf, Problems problems) {
    Set<String> names = new HashSet<>();
    for (VariableElement field : Mirrors.instanceFields(state).reversed()) {
      TypeMirror type = nf.fieldType(state, field);
      Optional<String> mistake =
          names.add(Mirrors.name(field))
              ? mistake(field, type)
              : Optional.of("hides an inherited field; rename it");
      if (mistake.isPresent()) {
        problems.error(
            field,
            Mirrors.name(Mirrors.owner(field)) + "." + Mirrors.name(field) + " " + mistake.get());
      } else {
        Access.checkMember(field, nf, problems);
        Access.checkType(type, nf, problems);
      }
    }
  }

  private static Optional<String> mistake(VariableElement field, TypeMirror type) {
    boolean isFinal = field.getModifiers().contains(Modifier.FINAL);
    if (Scalar.of(type).isPresent()) {
      return isFinal
          ? Optional.of("is loaded by NFork; remove 'final', or make it a static constant")
          : Optional.empty();
    }
    if (StateModel.isRegion(type) || Mirrors.is(type, AddressHolder.class)) {
      return isFinal
          ? Optional.empty()
          : Optional.of("is a holder, which is changed in place; make it final");
    }
    return Optional.of("cannot be of type " + type + "; use " + replacement(type));
  }

  private static String replacement(TypeMirror type) {
    if (Mirrors.is(type, IpAddress.class)) {
      return "a final AddressHolder";
    }
    if (Mirrors.is(type, String.class)) {
      return "a final Bytes";
    }
    if (type.getKind() == TypeKind.ARRAY) {
      return "a final Bytes, IntArray or LongArray";
    }
    return "a primitive, an enum, or a final AddressHolder, Bytes, IntArray or LongArray";
  }
}
