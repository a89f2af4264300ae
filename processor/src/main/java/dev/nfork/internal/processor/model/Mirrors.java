package dev.nfork.internal.processor.model;

import java.lang.annotation.Annotation;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import javax.lang.model.element.AnnotationMirror;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.RecordComponentElement;
import javax.lang.model.element.TypeElement;
import javax.lang.model.element.VariableElement;
import javax.lang.model.type.DeclaredType;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;
import javax.lang.model.util.ElementFilter;

/**
 * Questions about types and elements. Types are compared by name, which every compiler agrees on.
 */
public final class Mirrors {
  private Mirrors() {}

  /** The class of a declared type. */
  public static TypeElement element(TypeMirror type) {
    return (TypeElement) ((DeclaredType) type).asElement();
  }

  /** Whether a type is this class or primitive, with any type arguments. */
  public static boolean is(TypeMirror type, Class<?> expected) {
    return type.getKind() == TypeKind.DECLARED
        ? element(type).getQualifiedName().contentEquals(expected.getName())
        : expected.isPrimitive() && type.getKind().name().equalsIgnoreCase(expected.getName());
  }

  /** Whether a type is a declared type of this kind. */
  public static boolean is(TypeMirror type, ElementKind kind) {
    return type.getKind() == TypeKind.DECLARED && element(type).getKind() == kind;
  }

  public static boolean has(Element element, Class<? extends Annotation> annotation) {
    return element.getAnnotationMirrors().stream().anyMatch(mirror -> is(mirror, annotation));
  }

  /** Whether this is a use of that annotation. */
  public static boolean is(AnnotationMirror mirror, Class<? extends Annotation> annotation) {
    return element(mirror.getAnnotationType())
        .getQualifiedName()
        .toString()
        .equals(annotation.getCanonicalName());
  }

  /** An annotation that the element is known to have. */
  public static <A extends Annotation> A annotation(Element element, Class<A> annotation) {
    return Objects.requireNonNull(element.getAnnotation(annotation));
  }

  public static String name(Element element) {
    return element.getSimpleName().toString();
  }

  /** The class that declares a member. */
  public static TypeElement owner(Element member) {
    return (TypeElement) Objects.requireNonNull(member.getEnclosingElement());
  }

  public static List<? extends TypeMirror> typeArguments(TypeMirror type) {
    return ((DeclaredType) type).getTypeArguments();
  }

  /** The names of an enum's constants. */
  public static List<String> constants(TypeMirror enumType) {
    return element(enumType).getEnclosedElements().stream()
        .filter(member -> member.getKind() == ElementKind.ENUM_CONSTANT)
        .map(Mirrors::name)
        .toList();
  }

  /** A class, its superclasses other than {@code Object}, and then their interfaces. */
  public static List<TypeElement> hierarchy(TypeElement type) {
    List<TypeElement> all = new ArrayList<>();
    for (TypeMirror next = type.asType();
        next.getKind() == TypeKind.DECLARED && !is(next, Object.class);
        next = element(next).getSuperclass()) {
      all.add(element(next));
    }
    for (int i = 0; i < all.size(); i++) {
      for (TypeMirror parent : all.get(i).getInterfaces()) {
        if (parent.getKind() == TypeKind.DECLARED && !all.contains(element(parent))) {
          all.add(element(parent));
        }
      }
    }
    return all;
  }

  /** A component's field, which has a position in the source where the component has none. */
  public static Element fieldOf(RecordComponentElement component) {
    return instanceFields(owner(component)).stream()
        .filter(field -> name(field).equals(name(component)))
        .map(Element.class::cast)
        .findFirst()
        .orElse(component);
  }

  /** The instance fields of a class, inherited ones too. */
  public static List<VariableElement> instanceFields(TypeElement type) {
    return hierarchy(type).stream()
        .flatMap(owner -> ElementFilter.fieldsIn(owner.getEnclosedElements()).stream())
        .filter(field -> !field.getModifiers().contains(Modifier.STATIC))
        .toList();
  }
}
