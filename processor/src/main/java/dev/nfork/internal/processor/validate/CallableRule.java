package dev.nfork.internal.processor.validate;

import dev.nfork.internal.processor.model.Method;
import dev.nfork.internal.processor.model.Mirrors;
import dev.nfork.internal.processor.model.NfSource;
import dev.nfork.internal.processor.model.Role;
import java.util.Optional;
import javax.lang.model.element.Modifier;
import javax.lang.model.type.TypeKind;
import javax.lang.model.util.ElementFilter;

/**
 * Generated code can call each handler and callback, and has no result or exception to deal with.
 */
final class CallableRule implements Rule {
  @Override
  public void check(NfSource nf, Problems problems) {
    for (Role role : Role.values()) {
      if (!role.isAccessor()) {
        for (Method method : nf.methods(role)) {
          Access.checkMember(method.element(), nf, problems);
          mistake(method, role, nf)
              .ifPresent(
                  text ->
                      problems.error(
                          method.element(), role.label() + " " + method.name() + "() " + text));
        }
      }
    }
  }

  private static Optional<String> mistake(Method method, Role role, NfSource nf) {
    if ((role == Role.MERGE || role == Role.DEFAULT_FOR) && !method.is(Modifier.STATIC)) {
      return Optional.of("depends only on its parameters; make it static");
    }
    if (method.is(Modifier.ABSTRACT) && !isImplemented(method, nf)) {
      return Optional.of("is abstract; give it a body");
    }
    if (!method.element().getTypeParameters().isEmpty()) {
      return Optional.of("cannot be generic; remove its type parameters");
    }
    if (role != Role.DEFAULT_FOR
        && role != Role.TRAFFIC_SETTING
        && method.returnType().getKind() != TypeKind.VOID) {
      return Optional.of("has a result that nothing would use; make it void");
    }
    if (role == Role.INIT || role == Role.EXIT) {
      return Optional.empty();
    }
    return nf.checkedExceptions(method.element()).stream()
        .findFirst()
        .map(thrown -> "cannot throw the checked exception " + thrown + "; catch it");
  }

  private static boolean isImplemented(Method method, NfSource nf) {
    return Mirrors.hierarchy(nf.type()).stream()
        .flatMap(owner -> ElementFilter.methodsIn(owner.getEnclosedElements()).stream())
        .anyMatch(other -> nf.elements().overrides(other, method.element(), nf.type()));
  }
}
