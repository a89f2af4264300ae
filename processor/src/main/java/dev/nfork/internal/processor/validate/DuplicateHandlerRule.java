package dev.nfork.internal.processor.validate;

import dev.nfork.internal.processor.model.Method;
import dev.nfork.internal.processor.model.Mirrors;
import dev.nfork.internal.processor.model.NfSource;
import dev.nfork.internal.processor.model.Role;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** An NF has one handler of each kind, except that periodic handlers need only distinct names. */
final class DuplicateHandlerRule implements Rule {
  @Override
  public void check(NfSource nf, Problems problems) {
    for (Role role : Role.values()) {
      List<Method> methods = nf.methods(role);
      if (role == Role.PERIODIC) {
        checkNames(methods, problems);
      } else if (role.isHandler()) {
        for (Method extra : methods.stream().skip(1).toList()) {
          Method first = methods.getFirst();
          problems.error(
              Place.of(extra.element(), role.annotation()),
              "%s.%s() is already the %s; keep one, and call the other from it"
                  .formatted(
                      Mirrors.name(Mirrors.owner(first.element())), first.name(), role.label()));
        }
      }
    }
  }

  private static void checkNames(List<Method> periodic, Problems problems) {
    Set<String> names = new HashSet<>();
    for (Method method : periodic) {
      if (!names.add(method.name())) {
        problems.error(
            method.element(),
            "two periodic handlers would share " + method.name() + ".period; rename one");
      }
    }
  }
}
