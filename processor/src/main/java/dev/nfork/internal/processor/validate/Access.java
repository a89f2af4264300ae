package dev.nfork.internal.processor.validate;

import dev.nfork.internal.processor.model.Mirrors;
import dev.nfork.internal.processor.model.NfSource;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.ArrayType;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;
import javax.lang.model.type.WildcardType;
import javax.lang.model.util.ElementFilter;

/** What the generated class, which is in the NF's package, can name. */
final class Access {
  private Access() {}

  /** Whether code in the NF's package can use a member, given a way to name its class. */
  static boolean isVisible(Element member, NfSource nf) {
    Set<Modifier> modifiers = member.getModifiers();
    return modifiers.contains(Modifier.PUBLIC)
        || (!modifiers.contains(Modifier.PRIVATE) && isInPackage(member, nf));
  }

  /** Reports a member that is not visible. */
  static void checkMember(Element member, NfSource nf, Problems problems) {
    if (!isVisible(member, nf)) {
      problems.error(member, hidden(member, nf));
    }
  }

  /** Reports any class in a type, or around one, that is not visible. */
  static void checkType(TypeMirror type, NfSource nf, Problems problems) {
    if (type.getKind() == TypeKind.ARRAY) {
      checkType(((ArrayType) type).getComponentType(), nf, problems);
    } else if (type.getKind() == TypeKind.WILDCARD) {
      Stream.of(((WildcardType) type).getExtendsBound(), ((WildcardType) type).getSuperBound())
          .filter(Objects::nonNull)
          .forEach(bound -> checkType(bound, nf, problems));
    } else if (type.getKind() == TypeKind.DECLARED) {
      for (Element named = Mirrors.element(type);
          named instanceof TypeElement;
          named = named.getEnclosingElement()) {
        checkMember(named, nf, problems);
      }
      Mirrors.typeArguments(type).forEach(argument -> checkType(argument, nf, problems));
    }
  }

  /** Reports what would stop generated code from writing {@code new Type()}. */
  static void checkConstructible(TypeElement type, NfSource nf, Problems problems) {
    String name = Mirrors.name(type);
    checkType(type.asType(), nf, problems);
    List<ExecutableElement> constructors = ElementFilter.constructorsIn(type.getEnclosedElements());
    Optional<ExecutableElement> plain =
        constructors.stream()
            .filter(constructor -> constructor.getParameters().isEmpty())
            .findFirst();
    if (type.getNestingKind().isNested() && !type.getModifiers().contains(Modifier.STATIC)) {
      problems.error(type, name + " is an inner class, which NFork cannot create; make it static");
    } else if (!type.getTypeParameters().isEmpty()) {
      problems.error(type, name + " cannot be generic; remove its type parameters");
    } else if (plain.isEmpty()) {
      problems.error(
          type, "NFork creates " + name + " itself; add a constructor with no parameters");
    } else if (!nf.checkedExceptions(plain.get()).isEmpty()) {
      problems.error(
          plain.get(),
          "the constructor of " + name + " cannot throw a checked exception; catch it");
    } else if (isVisible(type, nf)) {
      // A default constructor is as hidden as its class, which is then the one mistake.
      checkMember(plain.get(), nf, problems);
    }
  }

  static boolean isInPackage(Element element, NfSource nf) {
    return nf.elements().getPackageOf(element).equals(nf.elements().getPackageOf(nf.type()));
  }

  private static String hidden(Element member, NfSource nf) {
    String name =
        member.getKind() == ElementKind.CONSTRUCTOR
            ? "the constructor of " + Mirrors.name(Mirrors.owner(member))
            : member instanceof TypeElement
                ? Mirrors.name(member)
                : Mirrors.name(Mirrors.owner(member)) + "." + Mirrors.name(member);
    return isInPackage(member, nf)
        ? "generated code cannot reach " + name + "; remove 'private'"
        : "generated code cannot reach " + name + " from the NF's package; make it public";
  }
}
