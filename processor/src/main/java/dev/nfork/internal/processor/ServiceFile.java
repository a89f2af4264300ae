package dev.nfork.internal.processor;

import dev.nfork.NetworkFunction;
import dev.nfork.internal.processor.model.Mirrors;
import dev.nfork.internal.processor.model.NfModel;
import dev.nfork.internal.processor.validate.MissingTypes;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import javax.annotation.processing.Filer;
import javax.annotation.processing.ProcessingEnvironment;
import javax.lang.model.element.TypeElement;
import javax.lang.model.util.Elements;
import javax.tools.StandardLocation;

/** The list of programs that the launcher loads. A compile of some sources keeps the others'. */
final class ServiceFile {
  private static final String PATH = "META-INF/services/dev.nfork.internal.program.Program";

  private final Filer filer;
  private final Elements elements;

  ServiceFile(ProcessingEnvironment environment) {
    filer = environment.getFiler();
    elements = environment.getElementUtils();
  }

  /** The NFs that are listed and still exist. */
  List<TypeElement> listed() {
    return read().stream()
        .flatMap(program -> findNf(program).stream())
        .filter(nf -> !MissingTypes.in(nf))
        .toList();
  }

  /** Lists these programs, and those already listed whose NF still exists. */
  void update(Collection<String> generated) throws IOException {
    List<String> earlier = read();
    if (earlier.isEmpty() && generated.isEmpty()) {
      return;
    }
    Set<String> programs = new TreeSet<>(generated);
    earlier.stream().filter(program -> findNf(program).isPresent()).forEach(programs::add);
    try (OutputStream out =
        filer.createResource(StandardLocation.CLASS_OUTPUT, "", PATH).openOutputStream()) {
      for (String program : programs) {
        out.write((program + "\n").getBytes(StandardCharsets.UTF_8));
      }
    }
  }

  private List<String> read() {
    try (InputStream in =
        filer.getResource(StandardLocation.CLASS_OUTPUT, "", PATH).openInputStream()) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8)
          .lines()
          .map(String::strip)
          .toList();
    } catch (IOException absent) {
      // Compilers differ in which exception means that there is no such file.
      return List.of();
    }
  }

  private Optional<TypeElement> findNf(String program) {
    return program.endsWith(NfModel.SUFFIX)
        ? findNf(
            program.substring(0, program.length() - NfModel.SUFFIX.length()),
            program.lastIndexOf('.') + 1)
        : Optional.empty();
  }

  /** Each underscore from {@code start} on is part of a name, or stands for nesting. */
  private Optional<TypeElement> findNf(String name, int start) {
    int underscore = name.indexOf('_', start);
    if (underscore < 0) {
      return Optional.ofNullable(elements.getTypeElement(name))
          .filter(type -> Mirrors.has(type, NetworkFunction.class));
    }
    String nested = name.substring(0, underscore) + "." + name.substring(underscore + 1);
    return findNf(nested, underscore + 1).or(() -> findNf(name, underscore + 1));
  }
}
