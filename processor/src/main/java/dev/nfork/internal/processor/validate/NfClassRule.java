package dev.nfork.internal.processor.validate;

import dev.nfork.internal.processor.model.Mirrors;
import dev.nfork.internal.processor.model.NfSource;
import java.util.Set;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;

/** An NF is a class that generated code can extend. */
final class NfClassRule implements Rule {
  @Override
  public void check(NfSource nf, Problems problems) {
    TypeElement type = nf.type();
    Set<Modifier> modifiers = type.getModifiers();
    if (type.getKind() != ElementKind.CLASS) {
      problems.error(
          type, "an NF is a class; declare " + Mirrors.name(type) + " as an abstract class");
    } else if (modifiers.contains(Modifier.FINAL) || modifiers.contains(Modifier.SEALED)) {
      String modifier = modifiers.contains(Modifier.FINAL) ? "final" : "sealed";
      problems.error(
          type, "NFork extends " + Mirrors.name(type) + "; make it abstract and not " + modifier);
    } else {
      Access.checkConstructible(type, nf, problems);
    }
  }
}
