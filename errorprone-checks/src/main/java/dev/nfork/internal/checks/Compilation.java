package dev.nfork.internal.checks;

import com.google.errorprone.VisitorState;
import com.google.errorprone.util.ASTHelpers;
import com.sun.source.tree.ClassTree;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.tools.javac.comp.Enter;
import com.sun.tools.javac.util.Options;
import dev.nfork.NetworkFunction;
import dev.nfork.internal.check.Verifier;
import dev.nfork.internal.check.code.ClassSource;
import dev.nfork.internal.check.finding.Finding;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.net.URI;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import javax.tools.FileObject;
import javax.tools.ForwardingJavaFileManager;
import javax.tools.JavaFileManager;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.StandardLocation;
import javax.tools.ToolProvider;
import org.jspecify.annotations.Nullable;

/**
 * The findings for all the NFs in one compilation. The rules are written once, for bytecode, where
 * implicit calls, lambdas and initialisers are explicit. So the sources are compiled a second time,
 * in memory, and walked as the launcher will walk them. What is wrong inside another jar is
 * reported on the call that leads there.
 */
final class Compilation implements ClassSource {
  private final Map<String, ByteArrayOutputStream> classes = new HashMap<>();
  private final Map<String, Finding> findings = new LinkedHashMap<>();
  private final JavaFileManager inputs;
  private boolean lacksAClass;

  private Compilation(JavaFileManager inputs) {
    this.inputs = inputs;
  }

  static Compilation of(VisitorState state) {
    Compilation compilation = state.context.get(Compilation.class);
    if (compilation == null) {
      compilation = new Compilation(state.context.get(JavaFileManager.class));
      compilation.check(state);
      state.context.put(Compilation.class, compilation);
    }
    return compilation;
  }

  /** The findings in one file. */
  List<Finding> in(CompilationUnitTree file) {
    String folder =
        file.getPackageName() == null
            ? ""
            : file.getPackageName().toString().replace('.', '/') + "/";
    String path = folder + new File(file.getSourceFile().getName()).getName();
    return findings.values().stream()
        .filter(finding -> finding.site().path().equals(path))
        .toList();
  }

  private void check(VisitorState state) {
    Set<JavaFileObject> sources = new LinkedHashSet<>();
    Set<String> functions = new TreeSet<>();
    for (var scope : Enter.instance(state.context).getEnvs()) {
      sources.add(scope.toplevel.getSourceFile());
      if (scope.tree instanceof ClassTree type
          && ASTHelpers.hasAnnotation(type, NetworkFunction.class.getName(), state)) {
        functions.add(ASTHelpers.getSymbol(type).flatName().toString().replace('.', '/'));
      }
    }
    if (!functions.isEmpty()) {
      compile(sources, state);
    }
    // Where the sources have errors there are no classes, and the compiler reports those itself.
    functions.retainAll(classes.keySet());
    for (String function : functions) {
      List<Finding> found = Verifier.walk(function, this, classes::containsKey);
      if (lacksAClass) {
        // A dependency's own may be there only at run time, so those are left to the launcher.
        found = Verifier.walk(function, this, _ -> true);
      }
      for (Finding finding : found) {
        findings.putIfAbsent(finding.site() + " " + finding.rule(), finding);
      }
    }
  }

  private void compile(Set<JavaFileObject> sources, VisitorState state) {
    JavaFileManager files =
        new ForwardingJavaFileManager<>(inputs) {
          @Override
          public JavaFileObject getJavaFileForOutput(
              Location location, String name, JavaFileObject.Kind kind, FileObject sibling) {
            return inMemory(name.replace('.', '/'));
          }
        };
    List<String> options =
        new ArrayList<>(List.of("-proc:none", "-g:source,lines", "-nowarn", "-implicit:none"));
    if (Options.instance(state.context).isSet("--enable-preview")) {
      options.addAll(List.of("--enable-preview", "-source", "" + Runtime.version().feature()));
    }
    var _ =
        ToolProvider.getSystemJavaCompiler()
            .getTask(Writer.nullWriter(), files, _ -> {}, options, null, sources)
            .call();
  }

  private JavaFileObject inMemory(String name) {
    return new SimpleJavaFileObject(URI.create("memory:/class"), JavaFileObject.Kind.CLASS) {
      @Override
      public OutputStream openOutputStream() {
        return classes.computeIfAbsent(name, _ -> new ByteArrayOutputStream());
      }
    };
  }

  @Override
  public byte @Nullable [] bytesOf(String name) {
    ByteArrayOutputStream bytes = classes.get(name);
    return bytes == null ? onClassPath(name) : bytes.toByteArray();
  }

  private byte @Nullable [] onClassPath(String name) {
    try {
      JavaFileObject file =
          inputs.getJavaFileForInput(
              StandardLocation.CLASS_PATH, name.replace('/', '.'), JavaFileObject.Kind.CLASS);
      if (file == null) {
        lacksAClass = true;
        return null;
      }
      try (InputStream in = file.openInputStream()) {
        return in.readAllBytes();
      }
    } catch (IOException e) {
      throw new UncheckedIOException("cannot read class " + name, e);
    }
  }
}
