package dev.nfork.internal.check.code;

import java.lang.constant.ClassDesc;

/** Class names as bytecode has them: {@code java/lang/String}, or an array's descriptor. */
public final class Names {
  public static final String OBJECT = "java/lang/Object";
  public static final String CONSTRUCTOR = "<init>";

  public static final String INITIALISER = "<clinit>";
  public static final String STRING = "java/lang/String";
  public static final String CLASS = "java/lang/Class";
  public static final String THROWABLE = "java/lang/Throwable";

  /** Any primitive type, or void. */
  public static final String PRIMITIVE = "";

  private Names() {}

  public static String of(ClassDesc type) {
    if (type.isPrimitive()) {
      return PRIMITIVE;
    }
    String descriptor = type.descriptorString();
    return type.isClassOrInterface()
        ? descriptor.substring(1, descriptor.length() - 1)
        : descriptor;
  }

  public static String of(Class<?> type) {
    return type.isPrimitive() ? PRIMITIVE : type.getName().replace('.', '/');
  }

  public static boolean isArray(String type) {
    return type.startsWith("[");
  }

  public static boolean isPrimitiveArray(String type) {
    return isArray(type) && type.length() == 2;
  }

  public static String simple(String type) {
    String name = type.substring(type.lastIndexOf('/') + 1);
    String inner = name.substring(name.lastIndexOf('$') + 1);
    return inner.isEmpty() || Character.isDigit(inner.charAt(0)) ? name : inner;
  }

  /** Whether a class is in the package of another, or in one below that. */
  public static boolean isBeside(String type, String other) {
    String folder = other.substring(0, other.lastIndexOf('/') + 1);
    return folder.isEmpty() ? type.indexOf('/') < 0 : type.startsWith(folder);
  }

  /** Whether a class is NFork's own business, or claims to be. */
  public static boolean isRuntime(String type) {
    return type.startsWith("dev/nfork/internal/")
        || type.startsWith("dev/nfork/testing/")
        || type.contains("_NFork");
  }
}
