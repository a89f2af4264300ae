package dev.nfork.internal.processor.write;

import com.palantir.javapoet.AnnotationSpec;
import com.palantir.javapoet.JavaFile;
import com.palantir.javapoet.TypeSpec;
import dev.nfork.internal.processor.model.NfModel;
import dev.nfork.internal.processor.model.StateModel;
import dev.nfork.internal.processor.model.StructureModel;
import javax.annotation.processing.Generated;
import javax.lang.model.element.Modifier;

/** Writes the one source file that an NF needs. */
public final class ProgramWriter {
  private ProgramWriter() {}

  /** Takes the name of the processor, for {@link Generated}. */
  public static JavaFile write(NfModel nf, String generator) {
    Names names = new Names(nf.source());
    EnumCodes enums = new EnumCodes(names);
    DeclarationWriter declaration = new DeclarationWriter(nf, names);
    TypeSpec.Builder program =
        TypeSpec.classBuilder(names.program())
            .addOriginatingElement(nf.source().type())
            .addJavadoc("Runs {@code $T}.\n", names.user())
            .addAnnotation(
                AnnotationSpec.builder(Generated.class).addMember("value", "$S", generator).build())
            .addModifiers(Modifier.PUBLIC, Modifier.FINAL)
            .addSuperinterface(RuntimeTypes.PROGRAM)
            .addFields(nf.settings().stream().map(declaration::parameter).toList())
            .addMethod(declaration.declaration())
            .addMethod(
                Specs.override(Modifier.PUBLIC, "newHandlers")
                    .returns(Specs.wildcard(RuntimeTypes.HANDLERS))
                    .addParameter(RuntimeTypes.CORE, "core")
                    .addStatement("return new $T(new $T(core))", names.dispatch(), names.instance())
                    .build())
            .addType(new InstanceWriter(nf, names).write())
            .addType(new DispatchWriter(nf, names).write());
    for (StructureModel structure : nf.structures()) {
      new HandleWriter(structure, nf.source(), names).subclass(enums).ifPresent(program::addType);
    }
    for (StateModel state : nf.states()) {
      program.addType(new LayoutWriter(state, names, enums).write());
    }
    enums.addTo(program);
    return JavaFile.builder(names.program().packageName(), program.build())
        .skipJavaLangImports(true)
        .build();
  }
}
