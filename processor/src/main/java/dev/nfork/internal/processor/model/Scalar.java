package dev.nfork.internal.processor.model;

import java.util.Optional;
import javax.lang.model.element.ElementKind;
import javax.lang.model.type.TypeMirror;

/** What one state field or key component is stored as. */
public enum Scalar {
  BOOLEAN,
  BYTE,
  SHORT,
  CHAR,
  INT,
  FLOAT,
  LONG,
  DOUBLE,
  /** The ordinal plus one, or 0 for null. */
  ENUM;

  public static Optional<Scalar> of(TypeMirror type) {
    if (type.getKind().isPrimitive()) {
      return Optional.of(valueOf(type.getKind().name()));
    }
    return Mirrors.is(type, ElementKind.ENUM) ? Optional.of(ENUM) : Optional.empty();
  }

  /** The bits that a value of the type needs. */
  int bits(TypeMirror type) {
    return switch (this) {
      case BOOLEAN -> 1;
      case BYTE -> Byte.SIZE;
      case SHORT, CHAR -> Short.SIZE;
      case INT, FLOAT -> Integer.SIZE;
      case LONG, DOUBLE -> Long.SIZE;
      case ENUM -> Integer.SIZE - Integer.numberOfLeadingZeros(Mirrors.constants(type).size() | 1);
    };
  }
}
