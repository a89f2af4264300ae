package dev.nfork.internal.processor.write;

import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.NameAllocator;
import dev.nfork.internal.processor.model.Method;
import dev.nfork.internal.processor.model.Mirrors;
import dev.nfork.internal.processor.model.NfModel;
import dev.nfork.internal.processor.model.NfSource;
import dev.nfork.internal.processor.model.StructureModel;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import javax.lang.model.element.Element;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;

/** The names in one generated file, chosen so that nothing in the user's class hides them. */
final class Names {
  private final NameAllocator allocator = new NameAllocator();
  private final Map<List<Object>, String> given = new HashMap<>();
  private final ClassName user;
  private final ClassName program;

  Names(NfSource source) {
    user = ClassName.get(source.type());
    program = ClassName.get(user.packageName(), NfModel.programName(source.type()));
    allocator.newName(user.topLevelClassName().simpleName());
    for (Element member : source.elements().getAllMembers(source.type())) {
      if (!(member instanceof ExecutableElement)) {
        allocator.newName(Mirrors.name(member));
      }
    }
  }

  ClassName user() {
    return user;
  }

  ClassName program() {
    return program;
  }

  ClassName instance() {
    return nested("Instance", user);
  }

  ClassName dispatch() {
    return nested("Dispatch", user);
  }

  ClassName layout(TypeElement state) {
    return nested(Mirrors.name(state) + "Layout", ClassName.get(state));
  }

  /** The subclass of a structure's handle. */
  ClassName handle(StructureModel structure) {
    String name = structure.name();
    return nested(
        Character.toUpperCase(name.charAt(0))
            + name.substring(1)
            + structure.kind().api().getSimpleName(),
        name);
  }

  /** The constant that holds a setting's parameter. */
  String parameter(String setting) {
    return name(constantCase(setting), setting);
  }

  /** The constant that holds an enum's values. */
  String values(ClassName enumType) {
    return name(constantCase(enumType.simpleName()) + "_VALUES", enumType);
  }

  /** A call of one of the user's methods, on the variable {@code nf} unless it is static. */
  CodeBlock call(Method method, List<CodeBlock> arguments) {
    CodeBlock target =
        method.is(Modifier.STATIC)
            ? CodeBlock.of(
                "$T",
                Mirrors.owner(method.element()).getKind().isInterface()
                    ? ClassName.get(Mirrors.owner(method.element()))
                    : user)
            : CodeBlock.of("nf");
    return CodeBlock.of("$L.$N($L)", target, method.name(), CodeBlock.join(arguments, ", "));
  }

  private ClassName nested(String wanted, Object owner) {
    return program.nestedClass(name(wanted, owner));
  }

  private String name(String wanted, Object owner) {
    return given.computeIfAbsent(List.of(wanted, owner), _ -> allocator.newName(wanted));
  }

  private static String constantCase(String name) {
    return name.replaceAll("(?<=[a-z0-9])(?=[A-Z])", "_").toUpperCase(Locale.ROOT);
  }
}
