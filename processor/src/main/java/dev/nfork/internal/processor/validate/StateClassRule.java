package dev.nfork.internal.processor.validate;

import dev.nfork.PacketSetState;
import dev.nfork.State;
import dev.nfork.internal.processor.model.Method;
import dev.nfork.internal.processor.model.Mirrors;
import dev.nfork.internal.processor.model.NfSource;
import dev.nfork.internal.processor.model.Role;
import dev.nfork.internal.processor.model.StructureKind;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;

/** What a structure or a packet set holds is a marked class that generated code can create. */
final class StateClassRule implements Rule {
  @Override
  public void check(NfSource nf, Problems problems) {
    nf.setStates().forEach(state -> checkClass(state, nf, problems));
    for (Method structure : nf.methods(Role.STRUCTURE)) {
      if (StructureKind.of(structure.returnType()).orElseThrow().holdsState()) {
        TypeMirror value = Mirrors.typeArguments(structure.returnType()).getLast();
        if (value.getKind() == TypeKind.DECLARED && isMarked(Mirrors.element(value))) {
          checkClass(Mirrors.element(value), nf, problems);
        } else {
          problems.error(
              structure.element(),
              structure.name()
                  + "() cannot hold "
                  + value
                  + "; use a class of yours that is marked @State");
        }
      }
    }
  }

  private static boolean isMarked(TypeElement type) {
    return Mirrors.has(type, State.class) || Mirrors.has(type, PacketSetState.class);
  }

  private static void checkClass(TypeElement type, NfSource nf, Problems problems) {
    if (type.getKind() != ElementKind.CLASS) {
      problems.error(
          type,
          "state is changed in place; declare "
              + Mirrors.name(type)
              + " as a class with plain fields");
    } else if (type.getModifiers().contains(Modifier.ABSTRACT)) {
      problems.error(type, "NFork creates " + Mirrors.name(type) + " itself; remove 'abstract'");
    } else {
      Access.checkConstructible(type, nf, problems);
      StateFieldRule.check(type, nf, problems);
    }
  }
}
