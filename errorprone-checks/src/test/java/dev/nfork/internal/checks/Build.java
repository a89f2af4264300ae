package dev.nfork.internal.checks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.BaseErrorProneJavaCompiler;
import com.google.errorprone.bugpatterns.BugChecker;
import dev.nfork.internal.check.Verifier;
import dev.nfork.internal.check.code.ClassSource;
import dev.nfork.internal.check.finding.Finding;
import dev.nfork.internal.check.finding.Rule;
import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.net.URI;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.stream.Stream;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.FileObject;
import javax.tools.ForwardingJavaFileManager;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileManager;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;

/** A compilation in memory, with or without the checks. */
final class Build implements ClassSource {
  static final String IMPORTS =
      "import dev.nfork.*; import dev.nfork.state.*; import java.util.*; import"
          + " java.util.function.*; import java.util.stream.*;";

  private static final StandardJavaFileManager FILES =
      ToolProvider.getSystemJavaCompiler().getStandardFileManager(null, null, UTF_8);

  private final Map<String, ByteArrayOutputStream> classes = new HashMap<>();
  private final DiagnosticCollector<JavaFileObject> diagnostics = new DiagnosticCollector<>();

  private Build(JavaCompiler compiler, List<String> sources, List<String> options) {
    JavaFileManager files =
        new ForwardingJavaFileManager<>(FILES) {
          @Override
          public JavaFileObject getJavaFileForOutput(
              Location location, String name, JavaFileObject.Kind kind, FileObject sibling) {
            return new SimpleJavaFileObject(URI.create("memory:/class"), kind) {
              @Override
              public OutputStream openOutputStream() {
                return classes.computeIfAbsent(
                    name.replace('.', '/'), _ -> new ByteArrayOutputStream());
              }
            };
          }
        };
    List<JavaFileObject> units = new ArrayList<>();
    for (String source : sources) {
      String name = units.isEmpty() ? "Nf" : "Other";
      units.add(SimpleJavaFileObject.forSource(URI.create("memory:/" + name + ".java"), source));
    }
    var _ = compiler.getTask(null, files, diagnostics, options, null, units).call();
  }

  static Build plain(List<String> sources) {
    return new Build(ToolProvider.getSystemJavaCompiler(), sources, List.of("-proc:none"));
  }

  /** With every check that is registered under our package. */
  static Build checked(List<String> sources, String... flags) {
    List<Class<? extends BugChecker>> rules =
        ServiceLoader.load(BugChecker.class).stream()
            .<Class<? extends BugChecker>>map(ServiceLoader.Provider::type)
            .filter(HandlerRule.class::isAssignableFrom)
            .toList();
    return new Build(
        new BaseErrorProneJavaCompiler(
            com.google.errorprone.scanner.ScannerSupplier.fromBugCheckerClasses(rules)),
        sources,
        Stream.concat(
                Stream.of("-proc:none", "-XDcompilePolicy=simple", "--should-stop=ifError=FLOW"),
                Stream.of(flags))
            .toList());
  }

  /** An NF with these members, all on the first line but for the members. */
  static String nf(String supertypes, String members) {
    return IMPORTS
        + " @NetworkFunction(name = \"nf\") abstract class Nf "
        + supertypes
        + " { @State static class Cell { long value; } @AggregateState abstract SharedVector<Cell>"
        + " cells();\n"
        + members.replaceFirst("(?m)(?<!public )void run\\(", "@OrphanPacketHandler void run(")
        + "\n}";
  }

  List<Diagnostic<? extends JavaFileObject>> of(Diagnostic.Kind kind) {
    return diagnostics.getDiagnostics().stream().filter(each -> each.getKind() == kind).toList();
  }

  List<String> messages(Diagnostic.Kind kind) {
    return of(kind).stream().map(each -> each.getMessage(Locale.ROOT)).toList();
  }

  /** What the launcher would refuse. */
  List<Finding> breaches() {
    assertThat(messages(Diagnostic.Kind.ERROR)).isEmpty();
    return Verifier.walk("Nf", this, classes::containsKey).stream()
        .filter(finding -> finding.rule() != Rule.ALLOCATION)
        .toList();
  }

  @Override
  public byte[] bytesOf(String name) {
    return classes.containsKey(name)
        ? classes.get(name).toByteArray()
        : ClassSource.of(Build.class.getClassLoader()).bytesOf(name);
  }
}
