package dev.nfork.internal.processor.write;

import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.FieldSpec;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.ParameterizedTypeName;
import com.palantir.javapoet.TypeName;
import dev.nfork.DefaultFor;
import dev.nfork.NetworkFunction;
import dev.nfork.PacketSet;
import dev.nfork.PeriodicHandler;
import dev.nfork.Reassemble;
import dev.nfork.Setting;
import dev.nfork.Traffic;
import dev.nfork.internal.processor.model.Method;
import dev.nfork.internal.processor.model.Mirrors;
import dev.nfork.internal.processor.model.NfModel;
import dev.nfork.internal.processor.model.NfSource;
import dev.nfork.internal.processor.model.Role;
import dev.nfork.internal.processor.model.SettingKind;
import dev.nfork.internal.processor.model.SettingModel;
import dev.nfork.internal.processor.model.StructureKind;
import dev.nfork.internal.processor.model.StructureModel;
import dev.nfork.internal.text.SettingType;
import java.util.List;
import java.util.stream.Stream;
import javax.lang.model.element.Modifier;
import javax.lang.model.type.TypeMirror;

/** Writes what the NF's annotations say, as the launcher reads it. */
final class DeclarationWriter {
  private final NfModel nf;
  private final NfSource source;
  private final Names names;

  DeclarationWriter(NfModel nf, Names names) {
    this.nf = nf;
    this.names = names;
    source = nf.source();
  }

  /** The constant for one setting. */
  FieldSpec parameter(SettingModel setting) {
    Method accessor = setting.accessor();
    TypeMirror type = accessor.returnType();
    CodeBlock parser =
        setting.kind() == SettingKind.ENUM
            ? CodeBlock.of("$T.oneOf($T.values())", SettingType.class, SettingKind.itemType(type))
            : CodeBlock.of("$T.$N", SettingType.class, setting.kind().name());
    return FieldSpec.builder(
            ParameterizedTypeName.get(RuntimeTypes.PARAMETER, TypeName.get(type).box()),
            names.parameter(accessor.name()),
            Modifier.PRIVATE,
            Modifier.STATIC,
            Modifier.FINAL)
        .initializer(
            "new $T<>($S,$W$L,$W$S,$W$S)$L$L",
            RuntimeTypes.PARAMETER,
            accessor.name(),
            SettingKind.isList(type) ? listOf(setting.kind(), parser) : parser,
            setting.defaultText(),
            setting.description(),
            setting.isLive() ? ".asLive()" : "",
            accessor.annotation(Setting.class).secret() ? ".asSecret()" : "")
        .build();
  }

  private static CodeBlock listOf(SettingKind kind, CodeBlock item) {
    return kind == SettingKind.RULE
        ? CodeBlock.of("$T.RULES", SettingType.class)
        : CodeBlock.of("$T.listOf($L)", SettingType.class, item);
  }

  MethodSpec declaration() {
    NetworkFunction annotation = source.annotation();
    CodeBlock.Builder code =
        CodeBlock.builder()
            .add(
                "return $T.builder($T.class,$W$S,$W$S)",
                RuntimeTypes.DECLARATION,
                names.user(),
                annotation.name(),
                nf.description());
    if (annotation.ports().length > 0) {
      code.add("\n.ports($L)", strings(annotation.ports()).collect(CodeBlock.joining(",$W")));
    }
    for (SettingModel setting : nf.settings()) {
      String port = setting.accessor().annotation(Setting.class).addressOf();
      code.add("\n.setting($N", names.parameter(setting.accessor().name()));
      code.add(port.isEmpty() ? CodeBlock.of(")") : CodeBlock.of(", $S)", port));
    }
    source.packetSets().forEach(set -> code.add("\n.packetSet($L)", packetSet(set)));
    if (!source.packetSets().isEmpty()) {
      code.add("\n.packetSetTable($L, $S)", nf.setCapacity(), nf.setIdleTimeout());
    }
    nf.structures().forEach(structure -> code.add("\n.structure($L)", structure(structure)));
    for (Method method : source.methods(Role.PERIODIC)) {
      code.add(
          "\n.periodic($S, $S)", method.name(), method.annotation(PeriodicHandler.class).value());
    }
    for (Method method : source.methods(Role.DEFAULT_FOR)) {
      code.add(
          "\n.defaultFor($S, settings ->$W$L)",
          method.annotation(DefaultFor.class).value(),
          derive(method));
    }
    for (Method method : source.methods(Role.TRAFFIC_SETTING)) {
      code.add(
          "\n.trafficSetting($S, flows ->$W$L)",
          method.annotation(Traffic.Setting.class).value(),
          names.call(method, List.of(CodeBlock.of("flows"))));
    }
    if (!source.methods(Role.RELOAD).isEmpty()) {
      code.add("\n.reloadHandler()");
    }
    if (annotation.followFragments()) {
      code.add("\n.followFragments()");
    }
    Reassemble reassemble = source.type().getAnnotation(Reassemble.class);
    if (reassemble != null) {
      code.add("\n.reassemble($L)", strings(reassemble.ports()).collect(CodeBlock.joining(",$W")));
    }
    if (annotation.icmpQueries()) {
      code.add("\n.icmpQueries()");
    }
    if (annotation.unwrap()) {
      code.add("\n.unwrap()");
    }
    Traffic traffic = source.type().getAnnotation(Traffic.class);
    if (traffic != null) {
      code.add("\n.traffic($L)", traffic(traffic));
    }
    return Specs.override(Modifier.PUBLIC, "declaration")
        .returns(RuntimeTypes.DECLARATION)
        .addStatement(code.add("\n.build()").build())
        .build();
  }

  private CodeBlock derive(Method method) {
    return names.call(
        method,
        method.element().getParameters().stream()
            .map(
                setting -> CodeBlock.of("settings.get($N)", names.parameter(Mirrors.name(setting))))
            .toList());
  }

  private static CodeBlock packetSet(PacketSet set) {
    return CodeBlock.of(
        "new $T($L,$W$L,$W$L,$W$L,$W$L)",
        RuntimeTypes.SET_DECLARATION,
        constants(set.fields()),
        Specs.listOf(strings(set.ports())),
        constants(set.protocols()),
        set.symmetric(),
        set.icmpErrors());
  }

  private static CodeBlock structure(StructureModel structure) {
    CodeBlock.Builder code =
        CodeBlock.builder()
            .add("$T.declare($S", RuntimeTypes.handle(structure.kind()), structure.name());
    TypeMirror type = structure.accessor().returnType();
    if (structure.kind() == StructureKind.CUSTOM) {
      code.add(", $S", Mirrors.name(Mirrors.element(type)));
    }
    structure
        .defaults()
        .forEach(value -> code.add(value instanceof String ? ", $S" : ", $L", value));
    StructureKind.customParameters(type).forEach(parameter -> code.add(", $S", parameter));
    return code.add(")").build();
  }

  private static CodeBlock traffic(Traffic traffic) {
    return CodeBlock.of(
        "new $T($L,$W$S,$W$L,$W$S,$W$L,$W$L,$W$L,$W$L)",
        RuntimeTypes.TRAFFIC_DECLARATION,
        constant(traffic.pattern()),
        traffic.port(),
        constants(traffic.protocol()),
        traffic.server(),
        Specs.listOf(strings(traffic.messages())),
        traffic.serverPort(),
        traffic.newFlowEvery(),
        Specs.listOf(strings(traffic.settings())));
  }

  private static Stream<CodeBlock> strings(String[] values) {
    return Stream.of(values).map(value -> CodeBlock.of("$S", value));
  }

  private static CodeBlock constants(Enum<?>[] values) {
    return Specs.listOf(Stream.of(values).map(DeclarationWriter::constant));
  }

  private static CodeBlock constant(Enum<?> value) {
    return CodeBlock.of("$T.$N", value.getDeclaringClass(), value.name());
  }
}
