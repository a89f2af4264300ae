package dev.nfork.internal.processor.write;

import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.ParameterizedTypeName;
import com.palantir.javapoet.TypeSpec;
import dev.nfork.Context;
import dev.nfork.Packet;
import dev.nfork.PacketSetKey;
import dev.nfork.internal.processor.model.Argument;
import dev.nfork.internal.processor.model.Method;
import dev.nfork.internal.processor.model.NfModel;
import dev.nfork.internal.processor.model.Role;
import java.util.List;
import java.util.Locale;
import javax.lang.model.element.Modifier;

/** Writes the class that calls the NF's handlers from the runtime's fixed signatures. */
final class DispatchWriter {
  private final NfModel nf;
  private final Names names;
  private final ClassName state;

  DispatchWriter(NfModel nf, Names names) {
    this.nf = nf;
    this.names = names;
    state = nf.setState().map(ClassName::get).orElse(ClassName.get(Object.class));
  }

  TypeSpec write() {
    TypeSpec.Builder dispatch =
        Specs.nestedClass(names.dispatch())
            .addSuperinterface(ParameterizedTypeName.get(RuntimeTypes.HANDLERS, state))
            .addField(names.instance(), "nf", Modifier.PRIVATE, Modifier.FINAL)
            .addMethod(
                MethodSpec.constructorBuilder()
                    .addParameter(names.instance(), "nf")
                    .addStatement("this.nf = nf")
                    .build())
            .addMethod(setLayout())
            .addMethod(
                Specs.override(Modifier.PUBLIC, "instance")
                    .returns(Object.class)
                    .addStatement("return nf")
                    .build());
    for (Role role : Role.values()) {
      List<Method> methods = nf.source().methods(role);
      if (role.isHandler() && !methods.isEmpty()) {
        dispatch.addMethod(
            role == Role.PERIODIC ? periodic(methods) : handler(role, methods.getFirst()));
      }
    }
    if (!nf.source().methods(Role.PREFETCH).isEmpty()) {
      dispatch.addMethod(
          Specs.override(Modifier.PUBLIC, "hasPrefetch")
              .returns(boolean.class)
              .addStatement("return true")
              .build());
    }
    return dispatch.build();
  }

  private MethodSpec setLayout() {
    return Specs.override(Modifier.PUBLIC, "setLayout")
        .returns(ParameterizedTypeName.get(RuntimeTypes.LAYOUT, state))
        .addStatement(
            nf.setState()
                .map(type -> CodeBlock.of("return $T.INSTANCE", names.layout(type)))
                .orElse(CodeBlock.of("return $T.NONE", RuntimeTypes.LAYOUT)))
        .build();
  }

  private MethodSpec handler(Role role, Method method) {
    String name = role == Role.FIRST_PACKET ? "firstPacket" : role.name().toLowerCase(Locale.ROOT);
    MethodSpec.Builder handler = Specs.override(Modifier.PUBLIC, name);
    role.arguments().forEach(argument -> handler.addParameter(typeOf(argument), nameOf(argument)));
    if (nf.source().checkedExceptions(method.element()).isEmpty()) {
      return handler.addStatement(call(method)).build();
    }
    return handler
        .beginControlFlow("try")
        .addStatement(call(method))
        .nextControlFlow("catch ($T | $T e)", RuntimeException.class, Error.class)
        .addStatement("throw e")
        .nextControlFlow("catch ($T e)", Throwable.class)
        .addStatement(
            "throw new $T($S + e, e)", IllegalStateException.class, method.name() + " threw ")
        .endControlFlow()
        .build();
  }

  private MethodSpec periodic(List<Method> methods) {
    MethodSpec.Builder periodic =
        Specs.override(Modifier.PUBLIC, "periodic")
            .addParameter(int.class, "index")
            .addParameter(Context.class, "context")
            .beginControlFlow("switch (index)");
    for (int i = 0; i < methods.size(); i++) {
      periodic.addStatement("case $L -> $L", i, call(methods.get(i)));
    }
    return periodic
        .addStatement("default -> throw new $T(index)", IndexOutOfBoundsException.class)
        .endControlFlow()
        .build();
  }

  private CodeBlock call(Method method) {
    return names.call(
        method,
        method.parameterTypes().stream()
            .map(type -> CodeBlock.of(nameOf(Argument.of(type).orElseThrow())))
            .toList());
  }

  private ClassName typeOf(Argument argument) {
    return switch (argument) {
      case PACKET -> ClassName.get(Packet.class);
      case STATE -> state;
      case KEY -> ClassName.get(PacketSetKey.class);
      case CONTEXT -> ClassName.get(Context.class);
    };
  }

  private static String nameOf(Argument argument) {
    return argument.name().toLowerCase(Locale.ROOT);
  }
}
