package dev.nfork.internal.processor.write;

import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.ParameterizedTypeName;
import com.palantir.javapoet.TypeName;
import com.palantir.javapoet.TypeSpec;
import com.palantir.javapoet.WildcardTypeName;
import java.util.List;
import java.util.stream.Stream;
import javax.lang.model.element.Modifier;

/** Shapes that recur in generated code. */
final class Specs {
  private Specs() {}

  static TypeSpec.Builder nestedClass(ClassName name) {
    return TypeSpec.classBuilder(name)
        .addModifiers(Modifier.PRIVATE, Modifier.STATIC, Modifier.FINAL);
  }

  static MethodSpec.Builder override(Modifier access, String name) {
    return MethodSpec.methodBuilder(name).addAnnotation(Override.class).addModifiers(access);
  }

  static TypeName wildcard(ClassName generic) {
    return ParameterizedTypeName.get(generic, WildcardTypeName.subtypeOf(Object.class));
  }

  static CodeBlock listOf(Stream<CodeBlock> items) {
    return CodeBlock.of("$T.of($L)", List.class, items.collect(CodeBlock.joining(",$W")));
  }
}
