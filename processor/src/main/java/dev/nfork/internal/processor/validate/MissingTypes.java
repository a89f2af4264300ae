package dev.nfork.internal.processor.validate;

import dev.nfork.PacketSetState;
import dev.nfork.State;
import dev.nfork.internal.processor.model.Mirrors;
import dev.nfork.internal.processor.model.Role;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import javax.lang.model.element.AnnotationMirror;
import javax.lang.model.element.AnnotationValue;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;
import javax.lang.model.util.ElementFilter;

/**
 * Finds out whether an NF's declarations use something that does not exist yet. Another processor
 * may write it in this round; otherwise the compiler reports it.
 */
public final class MissingTypes {
  private final Set<TypeElement> visited = new HashSet<>();

  private MissingTypes() {}

  public static boolean in(TypeElement nf) {
    return new MissingTypes().inClass(nf);
  }

  private boolean inClass(TypeElement type) {
    return visited.add(type) && Mirrors.hierarchy(type).stream().anyMatch(this::inDeclarations);
  }

  private boolean inDeclarations(TypeElement type) {
    return inAnnotations(type)
        || inType(type.getSuperclass())
        || type.getInterfaces().stream().anyMatch(this::inType)
        || type.getRecordComponents().stream()
            .anyMatch(
                component ->
                    inType(component.asType()) || inAnnotations(Mirrors.fieldOf(component)))
        || ElementFilter.methodsIn(type.getEnclosedElements()).stream()
            .filter(method -> !Role.of(method).isEmpty())
            .anyMatch(this::inMethod);
  }

  private boolean inMethod(ExecutableElement method) {
    return inAnnotations(method)
        || inType(method.getReturnType())
        || method.getParameters().stream().anyMatch(parameter -> inType(parameter.asType()))
        || method.getThrownTypes().stream().anyMatch(this::inType);
  }

  private boolean inType(TypeMirror type) {
    if (type.getKind() != TypeKind.DECLARED) {
      return type.getKind() == TypeKind.ERROR;
    }
    TypeElement element = Mirrors.element(type);
    if (Mirrors.typeArguments(type).stream().anyMatch(this::inType)) {
      return true;
    }
    if (Mirrors.has(element, State.class) || Mirrors.has(element, PacketSetState.class)) {
      return inClass(element)
          || Mirrors.instanceFields(element).stream()
              .anyMatch(field -> field.asType().getKind() == TypeKind.ERROR);
    }
    return element.getKind() == ElementKind.RECORD && inClass(element);
  }

  private static boolean inAnnotations(Element element) {
    return element.getAnnotationMirrors().stream()
        .filter(mirror -> mirror.getAnnotationType().toString().startsWith("dev.nfork."))
        .anyMatch(MissingTypes::inAnnotation);
  }

  private static boolean inAnnotation(AnnotationMirror mirror) {
    for (ExecutableElement member :
        ElementFilter.methodsIn(mirror.getAnnotationType().asElement().getEnclosedElements())) {
      AnnotationValue value = mirror.getElementValues().get(member);
      if (value == null ? member.getDefaultValue() == null : inValue(value)) {
        return true;
      }
    }
    return false;
  }

  /** Compilers give the text {@code <error>} for a value that they could not work out. */
  private static boolean inValue(AnnotationValue value) {
    return switch (value.getValue()) {
      case List<?> items -> items.stream().anyMatch(item -> inValue((AnnotationValue) item));
      case AnnotationMirror nested -> inAnnotation(nested);
      case Object other -> other.equals("<error>");
    };
  }
}
