package dev.nfork.internal.processor.validate;

import dev.nfork.internal.processor.model.Method;
import dev.nfork.internal.processor.model.Mirrors;
import dev.nfork.internal.processor.model.NfSource;
import dev.nfork.internal.processor.model.Role;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import javax.lang.model.element.Modifier;

/**
 * The abstract methods are the settings and the structures, and generated code can implement them.
 */
final class AccessorRule implements Rule {
  @Override
  public void check(NfSource nf, Problems problems) {
    Set<String> names = new HashSet<>();
    for (Method method : nf.methods()) {
      List<Role> roles = Role.of(method.element());
      if (roles.isEmpty()) {
        problems.error(
            method.element(),
            "NFork cannot implement %s(); mark it @Setting or @AggregateState, or give it a body in %s"
                .formatted(method.name(), Mirrors.name(nf.type())));
      } else if (roles.getFirst().isAccessor()) {
        mistake(method, nf, names)
            .ifPresent(
                text ->
                    problems.error(
                        method.element(),
                        roles.getFirst().label() + " " + method.name() + "() " + text));
      }
    }
  }

  private static Optional<String> mistake(Method method, NfSource nf, Set<String> names) {
    if (!method.is(Modifier.ABSTRACT)) {
      return Optional.of("is implemented by NFork; make it abstract, with no body");
    }
    if (!method.parameterTypes().isEmpty() || !method.element().getTypeParameters().isEmpty()) {
      return Optional.of("cannot have parameters; remove them");
    }
    if (!method.is(Modifier.PROTECTED) && !Access.isVisible(method.element(), nf)) {
      return Optional.of("cannot be implemented from the NF's package; make it protected");
    }
    return names.add(method.name())
        ? Optional.empty()
        : Optional.of("is inherited twice; declare it again in " + Mirrors.name(nf.type()));
  }
}
