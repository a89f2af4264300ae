package dev.nfork.internal.processor;

import com.google.auto.service.AutoService;
import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.JavaFile;
import dev.nfork.NetworkFunction;
import dev.nfork.internal.processor.model.NfModel;
import dev.nfork.internal.processor.model.NfSource;
import dev.nfork.internal.processor.write.ProgramWriter;
import java.io.IOException;
import java.util.Set;
import java.util.TreeSet;
import javax.annotation.processing.AbstractProcessor;
import javax.annotation.processing.Processor;
import javax.annotation.processing.RoundEnvironment;
import javax.annotation.processing.SupportedAnnotationTypes;
import javax.lang.model.SourceVersion;
import javax.lang.model.element.TypeElement;
import javax.lang.model.util.ElementFilter;

/**
 * Writes a program for each {@link NetworkFunction}. It runs on every compile, whatever the
 * annotations, so that it can unlist an NF that has been removed.
 */
@AutoService(Processor.class)
@SupportedAnnotationTypes("*")
public final class NForkProcessor extends AbstractProcessor {
  private final Set<String> programs = new TreeSet<>();

  @Override
  public SourceVersion getSupportedSourceVersion() {
    return SourceVersion.latestSupported();
  }

  @Override
  public boolean process(Set<? extends TypeElement> annotations, RoundEnvironment round) {
    try {
      for (TypeElement type :
          ElementFilter.typesIn(round.getElementsAnnotatedWith(NetworkFunction.class))) {
        NfSource source =
            NfSource.of(type, processingEnv.getElementUtils(), processingEnv.getTypeUtils());
        JavaFile file = ProgramWriter.write(NfModel.of(source), getClass().getName());
        file.writeTo(processingEnv.getFiler());
        programs.add(ClassName.get(file.packageName(), file.typeSpec().name()).canonicalName());
      }
      if (round.processingOver()) {
        new ServiceFile(processingEnv).update(programs);
      }
    } catch (IOException e) {
      processingEnv.getMessager().printError("NFork cannot write its generated files: " + e);
    }
    return false;
  }
}
