package dev.nfork.internal.processor;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.internal.program.Program;
import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.annotation.processing.Processor;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;

/** Compiles sources with the processor, again and again, into one folder. */
final class Javac {
  static final String IMPORTS =
      "import dev.nfork.*; import dev.nfork.state.*; import java.time.*; import java.util.*;";

  private final Path root;
  private final List<Path> libraries = new ArrayList<>();
  private final List<Processor> processors = new ArrayList<>();

  Javac(Path root) {
    this.root = root;
  }

  Path classes() {
    return root.resolve("classes");
  }

  Path generated() {
    return root.resolve("generated");
  }

  Javac using(Javac library) {
    libraries.add(library.classes());
    return this;
  }

  Javac with(Processor processor) {
    processors.add(processor);
    return this;
  }

  /** Writes a class such as {@code a.B}, with its package line and the usual imports. */
  Path source(String name, String body) throws IOException {
    Path file = root.resolve("sources").resolve(name.replace('.', '/') + ".java");
    Files.createDirectories(file.getParent());
    return Files.writeString(file, header(name) + body);
  }

  static String header(String name) {
    int dot = name.lastIndexOf('.');
    return (dot < 0 ? "" : "package " + name.substring(0, dot) + "; ") + IMPORTS + "\n";
  }

  /** Compiles, and gives the errors and warnings. */
  List<Diagnostic<? extends JavaFileObject>> compile(List<Path> sources) throws IOException {
    JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
    DiagnosticCollector<JavaFileObject> diagnostics = new DiagnosticCollector<>();
    List<String> options =
        List.of(
            "-Xlint:all,-processing,-auxiliaryclass",
            "-Xmaxerrs",
            "1000",
            "-d",
            Files.createDirectories(classes()).toString(),
            "-s",
            Files.createDirectories(generated()).toString(),
            "-cp",
            classPath());
    try (StandardJavaFileManager files =
        compiler.getStandardFileManager(null, Locale.ROOT, StandardCharsets.UTF_8)) {
      JavaCompiler.CompilationTask task =
          compiler.getTask(
              null, files, diagnostics, options, null, files.getJavaFileObjectsFromPaths(sources));
      task.setProcessors(
          Stream.concat(Stream.of(new NForkProcessor()), processors.stream()).toList());
      task.call();
    }
    return diagnostics.getDiagnostics();
  }

  /** Compiles sources that must give no error and no warning. */
  void compileCleanly(Path... sources) throws IOException {
    assertThat(compile(List.of(sources))).isEmpty();
  }

  String classPath() {
    return Stream.concat(
            Stream.of(classes(), System.getProperty("java.class.path")), libraries.stream())
        .map(Object::toString)
        .collect(Collectors.joining(File.pathSeparator));
  }

  /** The programs that the launcher would find, by their NFs' names. */
  Map<String, Program> programs() throws IOException {
    List<URL> urls = new ArrayList<>(List.of(classes().toUri().toURL()));
    for (Path library : libraries) {
      urls.add(library.toUri().toURL());
    }
    ClassLoader loader = new URLClassLoader(urls.toArray(URL[]::new), getClass().getClassLoader());
    return ServiceLoader.load(Program.class, loader).stream()
        .map(ServiceLoader.Provider::get)
        .collect(Collectors.toMap(program -> program.declaration().name(), program -> program));
  }
}
