package dev.nfork.internal.processor.validate;

import dev.nfork.AggregateState;
import dev.nfork.internal.processor.model.Method;
import dev.nfork.internal.processor.model.Mirrors;
import dev.nfork.internal.processor.model.NfSource;
import dev.nfork.internal.processor.model.Role;
import dev.nfork.internal.processor.model.StructureKind;
import dev.nfork.spi.Storage;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;
import javax.lang.model.util.ElementFilter;

/** An {@link AggregateState} returns a structure, and gives it only parameters that it has. */
final class StructureRule implements Rule {
  @Override
  public void check(NfSource nf, Problems problems) {
    for (Method structure : nf.methods(Role.STRUCTURE)) {
      TypeMirror type = structure.returnType();
      Optional<StructureKind> kind = StructureKind.of(type);
      if (kind.isEmpty()) {
        problems.error(
            structure.element(),
            type
                + " is not a structure; return SharedVector, SharedMap, Allocator, Distributed,"
                + " SharedRef or a @Structure class");
      } else if (!hasExactArguments(type)) {
        problems.error(
            structure.element(),
            structure.name()
                + "() does not say what it holds; give "
                + kind.get().api().getSimpleName()
                + " type arguments, without '?'");
      } else if (structure.name().equals(LaunchParameters.PACKET_SET)) {
        problems.error(
            structure.element(),
            "--set keeps the name packetSet for the packet set; rename this structure");
      } else {
        Access.checkType(type, nf, problems);
        checkParameters(structure, kind.get(), problems);
        if (kind.get() == StructureKind.CUSTOM) {
          checkCustom(structure, nf, problems);
        }
      }
    }
  }

  private static boolean hasExactArguments(TypeMirror type) {
    List<? extends TypeMirror> arguments = Mirrors.typeArguments(type);
    return arguments.size() == Mirrors.element(type).getTypeParameters().size()
        && arguments.stream().noneMatch(argument -> argument.getKind() == TypeKind.WILDCARD);
  }

  private static void checkParameters(Method structure, StructureKind kind, Problems problems) {
    Place annotation = Place.of(structure.element(), AggregateState.class);
    Objects.requireNonNull(annotation.annotation())
        .getElementValues()
        .forEach(
            (member, value) -> {
              String name = Mirrors.name(member);
              if (kind.parameters().contains(name)) {
                problems.checkValue(
                    annotation.member(name),
                    structure.name() + "." + name,
                    LaunchParameters.ofMember(name),
                    value.getValue().toString());
              } else {
                problems.error(
                    annotation.member(name),
                    name + " does not apply to " + kind.api().getSimpleName() + "; remove it");
              }
            });
  }

  private static void checkCustom(Method structure, NfSource nf, Problems problems) {
    TypeElement type = Mirrors.element(structure.returnType());
    boolean constructible =
        ElementFilter.constructorsIn(type.getEnclosedElements()).stream()
            .anyMatch(
                constructor ->
                    constructor.getParameters().size() == 1
                        && Mirrors.is(
                            constructor.getParameters().getFirst().asType(), Storage.class)
                        && Access.isVisible(constructor, nf));
    if (!constructible || !type.getModifiers().contains(Modifier.FINAL)) {
      problems.error(
          structure.element(),
          "NFork cannot make a "
              + Mirrors.name(type)
              + "; make it final, with a public constructor that takes a Storage");
    }
    for (String parameter : StructureKind.customParameters(structure.returnType())) {
      if (!parameter.matches("(?!capacity=)[a-z]\\w*=[1-9][0-9]{0,8}")) {
        problems.error(
            structure.element(),
            "'"
                + parameter
                + "' of "
                + Mirrors.name(type)
                + " is not a parameter; write a name and a positive default, as in depth=4");
      }
    }
  }
}
