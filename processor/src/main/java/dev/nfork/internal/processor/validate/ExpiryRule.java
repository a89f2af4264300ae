package dev.nfork.internal.processor.validate;

import dev.nfork.Context;
import dev.nfork.OnExpiry;
import dev.nfork.internal.processor.model.KeyModel;
import dev.nfork.internal.processor.model.Method;
import dev.nfork.internal.processor.model.Mirrors;
import dev.nfork.internal.processor.model.NfSource;
import dev.nfork.internal.processor.model.Role;
import dev.nfork.internal.processor.model.Scalar;
import dev.nfork.internal.processor.model.StructureKind;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;

/** An {@link OnExpiry} method is the only one of a map or an allocator, and takes what that has. */
final class ExpiryRule implements Rule {
  @Override
  public void check(NfSource nf, Problems problems) {
    List<String> names =
        nf.methods(Role.STRUCTURE).stream()
            .filter(
                method ->
                    StructureKind.of(method.returnType())
                        .orElseThrow()
                        .parameters()
                        .contains("timeout"))
            .map(Method::name)
            .toList();
    for (Method callback : nf.methods(Role.ON_EXPIRY)) {
      String name = callback.annotation(OnExpiry.class).value();
      Method first = nf.expiryCallbacks(name).getFirst();
      Place place = Place.valueOf(callback, Role.ON_EXPIRY);
      if (!names.contains(name)) {
        problems.error(place, Problems.unknown("SharedMap or Allocator", name, names));
      } else if (!first.equals(callback)) {
        problems.error(
            place, first.name() + "() is already told what expires in " + name + "; keep one");
      } else {
        checkParameters(
            callback, nf.method(Role.STRUCTURE, name).orElseThrow().returnType(), nf, problems);
      }
    }
  }

  private static void checkParameters(
      Method callback, TypeMirror structure, NfSource nf, Problems problems) {
    List<TypeMirror> offered = new ArrayList<>(Mirrors.typeArguments(structure));
    if (offered.isEmpty()) {
      offered.add(nf.types().getPrimitiveType(TypeKind.INT));
    }
    offered.add(nf.elements().getTypeElement(Context.class.getName()).asType());
    String choices = offered.stream().map(TypeMirror::toString).collect(Collectors.joining(", "));
    for (int i = 0; i < callback.parameterTypes().size(); i++) {
      TypeMirror type = callback.parameterTypes().get(i);
      if (!offered.removeIf(offer -> nf.types().isSameType(offer, type) || isBoxOf(offer, type))) {
        problems.error(
            callback.parameter(i),
            "@OnExpiry %s() cannot take this %s; take at most one each of: %s"
                .formatted(callback.name(), type, choices));
      }
    }
  }

  private static boolean isBoxOf(TypeMirror key, TypeMirror parameter) {
    return KeyModel.boxed(key).isPresent() && KeyModel.boxed(key).equals(Scalar.of(parameter));
  }
}
