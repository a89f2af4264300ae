package dev.nfork.internal.processor.model;

import java.lang.annotation.Annotation;
import java.util.List;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.VariableElement;
import javax.lang.model.type.ExecutableType;
import javax.lang.model.type.TypeMirror;

/**
 * A method of an NF.
 *
 * @param type its signature, with the type arguments that the NF gives its superclasses
 */
public record Method(ExecutableElement element, ExecutableType type) {
  public String name() {
    return Mirrors.name(element);
  }

  public boolean is(Modifier modifier) {
    return element.getModifiers().contains(modifier);
  }

  public TypeMirror returnType() {
    return type.getReturnType();
  }

  public List<? extends TypeMirror> parameterTypes() {
    return type.getParameterTypes();
  }

  public VariableElement parameter(int index) {
    return element.getParameters().get(index);
  }

  /** An annotation that the method is known to have. */
  public <A extends Annotation> A annotation(Class<A> annotation) {
    return Mirrors.annotation(element, annotation);
  }
}
