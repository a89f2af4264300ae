package dev.nfork.internal.processor.validate;

import dev.nfork.internal.processor.model.Argument;
import dev.nfork.internal.processor.model.Method;
import dev.nfork.internal.processor.model.NfSource;
import dev.nfork.internal.processor.model.Role;
import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import javax.lang.model.type.TypeMirror;

/** A handler takes only what the runtime has for it, and each thing once. */
final class HandlerParameterRule implements Rule {
  @Override
  public void check(NfSource nf, Problems problems) {
    for (Role role : Role.values()) {
      if (role.isHandler()) {
        nf.methods(role).forEach(method -> check(method, role, problems));
      }
    }
  }

  private static void check(Method method, Role role, Problems problems) {
    Set<Argument> seen = EnumSet.noneOf(Argument.class);
    for (int i = 0; i < method.parameterTypes().size(); i++) {
      TypeMirror type = method.parameterTypes().get(i);
      Optional<Argument> argument = Argument.of(type).filter(role.arguments()::contains);
      if (argument.isEmpty()) {
        problems.error(
            method.parameter(i),
            "%s %s() cannot take %s; choose its parameters from: %s"
                .formatted(
                    role.label(),
                    method.name(),
                    type,
                    role.arguments().stream()
                        .map(HandlerParameterRule::label)
                        .collect(Collectors.joining(", "))));
      } else if (!seen.add(argument.get())) {
        problems.error(
            method.parameter(i),
            method.name()
                + "() already takes "
                + label(argument.get())
                + "; remove this parameter");
      }
    }
  }

  private static String label(Argument argument) {
    return switch (argument) {
      case PACKET -> "Packet";
      case STATE -> "a class marked @PacketSetState";
      case KEY -> "PacketSetKey";
      case CONTEXT -> "Context";
    };
  }
}
