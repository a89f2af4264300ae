package dev.nfork.internal.check.finding;

import dev.nfork.internal.check.code.Names;
import java.lang.classfile.Attributes;
import java.lang.classfile.ClassModel;
import java.lang.classfile.attribute.SourceFileAttribute;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A place in the code.
 *
 * @param type the class's internal name
 * @param line 0 for a declaration, or if the class has no line numbers
 * @param caller the call that first led here; null in a method that the runtime calls
 */
public record Site(String type, String file, String method, int line, @Nullable Site caller) {
  public static Site in(ClassModel type, String member, int line, @Nullable Site caller) {
    Optional<SourceFileAttribute> source = type.findAttribute(Attributes.sourceFile());
    String file = source.isPresent() ? source.get().sourceFile().stringValue() : "Unknown Source";
    return new Site(type.thisClass().asInternalName(), file, member, line, caller);
  }

  public Site onLine(int other) {
    return other == line ? this : new Site(type, file, method, other, caller);
  }

  /** The source file's path below its source root. */
  public String path() {
    return type.substring(0, type.lastIndexOf('/') + 1) + file;
  }

  /** The methods from the one that the runtime calls to this one, joined by arrows. */
  public String route() {
    String simple = Names.simple(type);
    String name =
        switch (method) {
          case Names.CONSTRUCTOR -> "new " + simple;
          case Names.INITIALISER -> "the static initialiser of " + simple;
          default -> method.startsWith("lambda$") ? "a lambda" : simple + "." + method;
        };
    return caller == null ? name : caller.route() + " -> " + name;
  }

  /** As in a stack trace. */
  @Override
  public String toString() {
    return type.replace('/', '.') + "." + method + "(" + file + (line > 0 ? ":" + line : "") + ")";
  }
}
