package dev.nfork.internal.processor.validate;

import dev.nfork.internal.processor.model.Method;
import dev.nfork.internal.processor.model.NfSource;
import dev.nfork.internal.processor.model.Role;
import java.util.List;

/** A method has one of NFork's annotations. */
final class OneRoleRule implements Rule {
  @Override
  public void check(NfSource nf, Problems problems) {
    for (Method method : nf.methods()) {
      List<Role> roles = Role.of(method.element());
      if (roles.size() > 1) {
        problems.error(
            Place.of(method.element(), roles.get(1).annotation()),
            "%s() cannot be both %s and %s; write a method for each"
                .formatted(method.name(), roles.get(0).label(), roles.get(1).label()));
      }
    }
  }
}
