package dev.nfork.internal.processor.write;

import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.ParameterizedTypeName;
import com.palantir.javapoet.TypeName;
import com.palantir.javapoet.TypeSpec;
import dev.nfork.internal.processor.model.Method;
import dev.nfork.internal.processor.model.NfModel;
import dev.nfork.internal.processor.model.SettingModel;
import dev.nfork.internal.processor.model.StructureModel;
import javax.lang.model.element.Modifier;

/** Writes the subclass of the NF that implements its accessors. */
final class InstanceWriter {
  private final NfModel nf;
  private final Names names;
  private final TypeSpec.Builder instance;
  private final MethodSpec.Builder constructor =
      MethodSpec.constructorBuilder().addParameter(RuntimeTypes.CORE, "core");

  InstanceWriter(NfModel nf, Names names) {
    this.nf = nf;
    this.names = names;
    instance = Specs.nestedClass(names.instance()).superclass(nf.source().type().asType());
  }

  TypeSpec write() {
    for (SettingModel setting : nf.settings()) {
      Method accessor = setting.accessor();
      TypeName type = TypeName.get(accessor.returnType());
      String parameter = names.parameter(accessor.name());
      if (setting.isLive()) {
        implement(
            accessor,
            ParameterizedTypeName.get(RuntimeTypes.LIVE, type.box()),
            CodeBlock.of("core.live($N)", parameter),
            type.isPrimitive() ? "." + type + "Value()" : ".get()");
      } else {
        implement(accessor, type, CodeBlock.of("core.settings().get($N)", parameter), "");
      }
    }
    CodeBlock.Builder links = CodeBlock.builder();
    for (StructureModel structure : nf.structures()) {
      HandleWriter handle = new HandleWriter(structure, nf.source(), names);
      implement(structure.accessor(), handle.type(), handle.construction(), "");
      if (handle.needsInstance()) {
        links.addStatement("this.$N.nf = this", handle.name());
      }
    }
    // The fields are set first, so the NF's constructor and initialisers can call its accessors.
    constructor.addStatement("super()").addCode(links.build());
    return instance.addMethod(constructor.build()).build();
  }

  private void implement(Method accessor, TypeName fieldType, CodeBlock value, String read) {
    instance.addField(fieldType, accessor.name(), Modifier.PRIVATE, Modifier.FINAL);
    constructor.addStatement("this.$N = $L", accessor.name(), value);
    instance.addMethod(
        Specs.override(Modifier.PUBLIC, accessor.name())
            .returns(TypeName.get(accessor.returnType()))
            .addStatement("return $N$L", accessor.name(), read)
            .build());
  }
}
