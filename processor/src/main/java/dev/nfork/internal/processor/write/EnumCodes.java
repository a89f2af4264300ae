package dev.nfork.internal.processor.write;

import com.palantir.javapoet.ArrayTypeName;
import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.FieldSpec;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.TypeSpec;
import com.palantir.javapoet.TypeVariableName;
import dev.nfork.internal.processor.model.Mirrors;
import java.util.LinkedHashSet;
import java.util.Set;
import javax.lang.model.element.Modifier;
import javax.lang.model.type.TypeMirror;

/** Converts between enum constants and their stored codes, and writes what that needs. */
final class EnumCodes {
  private final Names names;
  private final Set<ClassName> used = new LinkedHashSet<>();

  EnumCodes(Names names) {
    this.names = names;
  }

  /** The {@code int} code of a constant or of null. */
  CodeBlock encode(CodeBlock constant) {
    return CodeBlock.of("codeOf($L)", constant);
  }

  /** The constant with an {@code int} code, or null. */
  CodeBlock decode(TypeMirror type, CodeBlock code) {
    ClassName name = ClassName.get(Mirrors.element(type));
    used.add(name);
    return CodeBlock.of("constantOf($N, $L)", names.values(name), code);
  }

  /** Adds the members that the conversions so far refer to. */
  void addTo(TypeSpec.Builder program) {
    if (used.isEmpty()) {
      return;
    }
    for (ClassName type : used) {
      program.addField(
          FieldSpec.builder(
                  ArrayTypeName.of(type),
                  names.values(type),
                  Modifier.PRIVATE,
                  Modifier.STATIC,
                  Modifier.FINAL)
              .initializer("$T.values()", type)
              .build());
    }
    TypeVariableName constant = TypeVariableName.get("E");
    program.addMethod(
        MethodSpec.methodBuilder("codeOf")
            .addModifiers(Modifier.PRIVATE, Modifier.STATIC)
            .returns(int.class)
            .addParameter(Specs.wildcard(ClassName.get(Enum.class)), "constant")
            .addStatement("return constant == null ? 0 : constant.ordinal() + 1")
            .build());
    program.addMethod(
        MethodSpec.methodBuilder("constantOf")
            .addModifiers(Modifier.PRIVATE, Modifier.STATIC)
            .addTypeVariable(constant)
            .returns(constant)
            .addParameter(ArrayTypeName.of(constant), "values")
            .addParameter(int.class, "code")
            .addStatement("return code > 0 && code <= values.length ? values[code - 1] : null")
            .build());
  }
}
