package dev.nfork.internal.processor;

import com.google.auto.service.AutoService;
import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.JavaFile;
import dev.nfork.NetworkFunction;
import dev.nfork.internal.processor.model.NfModel;
import dev.nfork.internal.processor.model.NfSource;
import dev.nfork.internal.processor.validate.MissingTypes;
import dev.nfork.internal.processor.validate.Validator;
import dev.nfork.internal.processor.write.ProgramWriter;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import javax.annotation.processing.AbstractProcessor;
import javax.annotation.processing.FilerException;
import javax.annotation.processing.Messager;
import javax.annotation.processing.Processor;
import javax.annotation.processing.RoundEnvironment;
import javax.annotation.processing.SupportedAnnotationTypes;
import javax.lang.model.SourceVersion;
import javax.lang.model.element.TypeElement;
import javax.lang.model.util.ElementFilter;
import javax.lang.model.util.Elements;
import javax.tools.Diagnostic;
import org.jspecify.annotations.Nullable;

/**
 * Writes a program for each {@link NetworkFunction}. It runs on every compile, whatever the
 * annotations, so that it can unlist an NF that has been removed.
 */
@AutoService(Processor.class)
@SupportedAnnotationTypes("*")
public final class NForkProcessor extends AbstractProcessor {
  private final Set<String> programs = new TreeSet<>();

  /** NFs that wait for a missing type. They are kept by name, as elements last only one round. */
  private final Set<String> deferred = new LinkedHashSet<>();

  private @Nullable Validator validator;

  @Override
  public SourceVersion getSupportedSourceVersion() {
    return SourceVersion.latestSupported();
  }

  @Override
  public boolean process(Set<? extends TypeElement> annotations, RoundEnvironment round) {
    Elements elements = processingEnv.getElementUtils();
    if (elements.getTypeElement(NetworkFunction.class.getName()) == null) {
      return false;
    }
    if (round.processingOver()) {
      finish();
      return false;
    }
    if (validator == null) {
      validator =
          new Validator(processingEnv.getMessager(), new ServiceFile(processingEnv).listed());
    }
    validator.checkStrayAnnotations(round);
    List<TypeElement> pending =
        new ArrayList<>(deferred.stream().map(elements::getTypeElement).toList());
    pending.addAll(ElementFilter.typesIn(round.getElementsAnnotatedWith(NetworkFunction.class)));
    deferred.clear();
    for (TypeElement type : pending) {
      if (MissingTypes.in(type)) {
        deferred.add(type.getQualifiedName().toString());
        continue;
      }
      NfSource source = NfSource.of(type, elements, processingEnv.getTypeUtils());
      if (validator.validate(source)) {
        generate(source);
      }
    }
    return false;
  }

  private void generate(NfSource source) {
    JavaFile file = ProgramWriter.write(NfModel.of(source), getClass().getName());
    String name = ClassName.get(file.packageName(), file.typeSpec().name()).canonicalName();
    try {
      file.writeTo(processingEnv.getFiler());
      programs.add(name);
    } catch (FilerException e) {
      error(
          "another source file already declares " + name + "; delete that file, or rename this NF",
          source);
    } catch (IOException e) {
      error("cannot write " + name + ": " + e, source);
    }
  }

  private void error(String message, NfSource source) {
    processingEnv.getMessager().printMessage(Diagnostic.Kind.ERROR, message, source.type());
  }

  private void finish() {
    Messager messager = processingEnv.getMessager();
    for (String name : deferred) {
      // The compiler has its own error for a name that is missing from the source.
      messager.printMessage(
          Diagnostic.Kind.WARNING,
          name
              + " cannot run, because its declarations use something that is missing; check its"
              + " imports and dependencies");
    }
    try {
      new ServiceFile(processingEnv).update(programs);
    } catch (IOException e) {
      messager.printMessage(Diagnostic.Kind.ERROR, "cannot write the list of NFs: " + e);
    }
  }
}
