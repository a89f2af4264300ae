package dev.nfork.internal.processor.write;

import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.ParameterizedTypeName;
import com.palantir.javapoet.TypeName;
import com.palantir.javapoet.TypeSpec;
import dev.nfork.Context;
import dev.nfork.internal.processor.model.KeyModel;
import dev.nfork.internal.processor.model.Method;
import dev.nfork.internal.processor.model.Mirrors;
import dev.nfork.internal.processor.model.NfSource;
import dev.nfork.internal.processor.model.StructureKind;
import dev.nfork.internal.processor.model.StructureModel;
import java.util.List;
import java.util.Optional;
import javax.lang.model.element.Modifier;
import javax.lang.model.type.TypeMirror;

/** Writes what one structure needs: its handle's type, its construction, and any subclass. */
final class HandleWriter {
  private final StructureModel structure;
  private final NfSource source;
  private final Names names;

  HandleWriter(StructureModel structure, NfSource source, Names names) {
    this.structure = structure;
    this.source = source;
    this.names = names;
  }

  String name() {
    return structure.name();
  }

  /** The handle's exact class, so that calls on it need no dispatch. */
  TypeName type() {
    if (structure.kind() == StructureKind.CUSTOM) {
      return TypeName.get(structure.accessor().returnType());
    }
    return hasSubclass() ? names.handle(structure) : runtimeType();
  }

  /** Makes the handle from the variable {@code core}. */
  CodeBlock construction() {
    if (structure.kind() == StructureKind.CUSTOM) {
      return CodeBlock.of(
          "$T.build(core, $S, $T::new)", RuntimeTypes.handle(structure.kind()), name(), type());
    }
    if (hasSubclass()) {
      return CodeBlock.of("new $T(core)", type());
    }
    String diamond = type() instanceof ParameterizedTypeName ? "<>" : "";
    return CodeBlock.of(
        "new $T$L($L)", RuntimeTypes.handle(structure.kind()), diamond, runtimeArguments());
  }

  /** Whether the handle has a field {@code nf}, to be set once the instance exists. */
  boolean needsInstance() {
    return structure.callback().filter(method -> !method.is(Modifier.STATIC)).isPresent();
  }

  Optional<TypeSpec> subclass(EnumCodes enums) {
    if (!hasSubclass()) {
      return Optional.empty();
    }
    TypeSpec.Builder handle = Specs.nestedClass(names.handle(structure)).superclass(runtimeType());
    MethodSpec.Builder constructor =
        MethodSpec.constructorBuilder()
            .addParameter(RuntimeTypes.CORE, "core")
            .addStatement("super($L)", runtimeArguments());
    if (structure.callback().stream()
        .flatMap(method -> method.parameterTypes().stream())
        .anyMatch(type -> Mirrors.is(type, Context.class))) {
      handle.addField(RuntimeTypes.CORE, "core", Modifier.PRIVATE, Modifier.FINAL);
      constructor.addStatement("this.core = core");
    }
    if (needsInstance()) {
      handle.addField(names.instance(), "nf", Modifier.PRIVATE);
    }
    handle.addMethod(constructor.build());
    structure
        .key()
        .map(key -> new KeyWriter(key, enums))
        .ifPresent(
            key ->
                handle
                    .addMethod(layout())
                    .addMethods(key.pack())
                    .addMethod(key.unpack())
                    .addMethod(key.columns()));
    structure
        .callback()
        .map(
            method ->
                structure.kind() == StructureKind.DISTRIBUTED ? merge(method) : expired(method))
        .ifPresent(handle::addMethod);
    return Optional.of(handle.build());
  }

  private MethodSpec layout() {
    return Specs.override(Modifier.PROTECTED, "layout")
        .returns(ParameterizedTypeName.get(RuntimeTypes.LAYOUT, valueType()))
        .addStatement("return $T.INSTANCE", names.layout(structure.value().orElseThrow()))
        .build();
  }

  private MethodSpec merge(Method method) {
    return Specs.override(Modifier.PROTECTED, "merge")
        .addParameter(valueType(), "total")
        .addParameter(valueType(), "part")
        .addStatement(names.call(method, List.of(CodeBlock.of("total"), CodeBlock.of("part"))))
        .build();
  }

  private MethodSpec expired(Method method) {
    MethodSpec.Builder expired = Specs.override(Modifier.PROTECTED, "expired");
    if (structure.kind() == StructureKind.MAP) {
      expired.addParameter(valueType(), "value");
    } else {
      expired.addParameter(int.class, "index");
    }
    List<CodeBlock> arguments = method.parameterTypes().stream().map(this::expiryArgument).toList();
    return expired.addStatement(names.call(method, arguments)).build();
  }

  private CodeBlock expiryArgument(TypeMirror type) {
    if (Mirrors.is(type, Context.class)) {
      return CodeBlock.of("core.context()");
    }
    return structure
        .value()
        .map(
            value ->
                CodeBlock.of(
                    source.types().isSameType(type, value.asType()) ? "value" : "unpack()"))
        .orElse(CodeBlock.of("index"));
  }

  private boolean hasSubclass() {
    return structure.key().isPresent() || structure.callback().isPresent();
  }

  private ClassName valueType() {
    return ClassName.get(structure.value().orElseThrow());
  }

  private TypeName runtimeType() {
    ClassName handle =
        boundedParts().isEmpty()
            ? RuntimeTypes.handle(structure.kind())
            : RuntimeTypes.BOUNDED_KEY_MAP;
    TypeName[] arguments =
        Mirrors.typeArguments(structure.accessor().returnType()).stream()
            .map(TypeName::get)
            .toArray(TypeName[]::new);
    return arguments.length == 0 ? handle : ParameterizedTypeName.get(handle, arguments);
  }

  private CodeBlock runtimeArguments() {
    CodeBlock.Builder arguments = CodeBlock.builder().add("core, $S", name());
    structure.key().ifPresent(key -> arguments.add(", $L", key.words()));
    structure.value().ifPresent(value -> arguments.add(", $T.INSTANCE", names.layout(value)));
    boundedParts().forEach(part -> arguments.add(", $L", part.word()));
    return arguments.build();
  }

  private List<KeyModel.Bounded> boundedParts() {
    return structure.key().map(KeyModel::bounded).orElse(List.of());
  }
}
