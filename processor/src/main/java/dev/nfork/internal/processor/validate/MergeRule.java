package dev.nfork.internal.processor.validate;

import dev.nfork.Merge;
import dev.nfork.internal.processor.model.Method;
import dev.nfork.internal.processor.model.Mirrors;
import dev.nfork.internal.processor.model.NfSource;
import dev.nfork.internal.processor.model.Role;
import dev.nfork.state.Distributed;
import java.util.List;
import javax.lang.model.type.TypeMirror;

/** Each {@link Distributed} has one {@link Merge} method, which takes two of its values. */
final class MergeRule implements Rule {
  @Override
  public void check(NfSource nf, Problems problems) {
    List<Method> structures =
        nf.methods(Role.STRUCTURE).stream()
            .filter(method -> Mirrors.is(method.returnType(), Distributed.class))
            .toList();
    List<String> names = structures.stream().map(Method::name).toList();
    boolean isMisnamed = false;
    for (Method merge : nf.methods(Role.MERGE)) {
      String name = merge.annotation(Merge.class).value();
      if (!names.contains(name)) {
        problems.error(
            Place.valueOf(merge, Role.MERGE), Problems.unknown("Distributed", name, names));
        isMisnamed = true;
      }
    }
    for (Method structure : structures) {
      List<Method> merges = nf.merges(structure.name());
      if (!merges.isEmpty()) {
        checkMerges(structure, merges, nf, problems);
      } else if (!isMisnamed) {
        problems.error(
            structure.element(),
            "NFork cannot add up the cores' parts; add @Merge(\"%s\") static void add%s"
                .formatted(structure.name(), parameters(structure)));
      }
    }
  }

  private static void checkMerges(
      Method structure, List<Method> merges, NfSource nf, Problems problems) {
    Method merge = merges.getFirst();
    TypeMirror value = Mirrors.typeArguments(structure.returnType()).getFirst();
    if (merge.parameterTypes().size() != 2
        || !merge.parameterTypes().stream().allMatch(type -> nf.types().isSubtype(value, type))) {
      problems.error(
          merge.element(),
          "change the parameters of " + merge.name() + " to " + parameters(structure));
    }
    for (Method extra : merges.subList(1, merges.size())) {
      problems.error(
          Place.valueOf(extra, Role.MERGE),
          merge.name() + "() already merges " + structure.name() + "; keep one");
    }
  }

  private static String parameters(Method structure) {
    String value = Mirrors.typeArguments(structure.returnType()).getFirst().toString();
    return "(%s total, %1$s part)".formatted(value.substring(value.lastIndexOf('.') + 1));
  }
}
