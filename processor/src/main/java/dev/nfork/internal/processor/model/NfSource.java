package dev.nfork.internal.processor.model;

import dev.nfork.Merge;
import dev.nfork.NetworkFunction;
import dev.nfork.OnExpiry;
import dev.nfork.PacketSet;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.element.VariableElement;
import javax.lang.model.type.DeclaredType;
import javax.lang.model.type.ExecutableType;
import javax.lang.model.type.TypeMirror;
import javax.lang.model.util.ElementFilter;
import javax.lang.model.util.Elements;
import javax.lang.model.util.Types;

/**
 * An NF's class as it is written, right or wrong.
 *
 * @param methods those that have a role or are still abstract, inherited ones first
 */
public record NfSource(TypeElement type, List<Method> methods, Elements elements, Types types) {
  public static NfSource of(TypeElement type, Elements elements, Types types) {
    List<ExecutableElement> all =
        Mirrors.hierarchy(type).reversed().stream()
            .flatMap(owner -> ElementFilter.methodsIn(owner.getEnclosedElements()).stream())
            .toList();
    List<ExecutableElement> overriders = new ArrayList<>(all);
    overriders.addAll(
        ElementFilter.methodsIn(elements.getTypeElement("java.lang.Object").getEnclosedElements()));
    List<Method> methods = new ArrayList<>();
    for (ExecutableElement method : all) {
      List<Role> roles = Role.of(method);
      // A plain override of a handler is still the handler, but one of an accessor ends it.
      boolean isCalled = roles.stream().anyMatch(role -> !role.isAccessor());
      boolean isReplaced =
          overriders.stream()
              .filter(other -> !isCalled || !Role.of(other).isEmpty())
              .anyMatch(other -> elements.overrides(other, method, type));
      if (!isReplaced && (!roles.isEmpty() || method.getModifiers().contains(Modifier.ABSTRACT))) {
        TypeMirror signature = types.asMemberOf((DeclaredType) type.asType(), method);
        methods.add(new Method(method, (ExecutableType) signature));
      }
    }
    return new NfSource(type, List.copyOf(methods), elements, types);
  }

  public NetworkFunction annotation() {
    return Mirrors.annotation(type, NetworkFunction.class);
  }

  public List<PacketSet> packetSets() {
    return List.of(type.getAnnotationsByType(PacketSet.class));
  }

  public List<Method> methods(Role role) {
    return methods.stream()
        .filter(method -> Mirrors.has(method.element(), role.annotation()))
        .toList();
  }

  /** The method with this role and name. */
  public Optional<Method> method(Role role, String name) {
    return methods(role).stream().filter(method -> method.name().equals(name)).findFirst();
  }

  /** The {@link Merge} methods that name a structure. */
  public List<Method> merges(String structure) {
    return methods(Role.MERGE).stream()
        .filter(method -> method.annotation(Merge.class).value().equals(structure))
        .toList();
  }

  /** The {@link OnExpiry} methods that name a structure. */
  public List<Method> expiryCallbacks(String structure) {
    return methods(Role.ON_EXPIRY).stream()
        .filter(method -> method.annotation(OnExpiry.class).value().equals(structure))
        .toList();
  }

  /** The {@link PacketSetState} classes that handlers take. */
  public List<TypeElement> setStates() {
    return methods.stream()
        .filter(method -> Role.of(method.element()).stream().anyMatch(Role::isHandler))
        .<TypeMirror>flatMap(method -> method.parameterTypes().stream())
        .filter(type -> Argument.of(type).equals(Optional.of(Argument.STATE)))
        .map(Mirrors::element)
        .distinct()
        .toList();
  }

  /** A field's type, with the type arguments that a state class gives its superclasses. */
  public TypeMirror fieldType(TypeElement stateClass, VariableElement field) {
    return types.asMemberOf((DeclaredType) stateClass.asType(), field);
  }

  /** The checked exceptions that a method declares. */
  public List<TypeMirror> checkedExceptions(ExecutableElement method) {
    return method.getThrownTypes().stream()
        .filter(thrown -> !isA(thrown, RuntimeException.class) && !isA(thrown, Error.class))
        .map(TypeMirror.class::cast)
        .toList();
  }

  private boolean isA(TypeMirror type, Class<?> parent) {
    return types.isSubtype(type, elements.getTypeElement(parent.getName()).asType());
  }
}
