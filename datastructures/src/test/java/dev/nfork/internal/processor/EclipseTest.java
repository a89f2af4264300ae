package dev.nfork.internal.processor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nfork.internal.check.Verifier;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import org.eclipse.jdt.core.compiler.batch.BatchCompiler;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

final class EclipseTest {
  @TempDir Path folder;

  @Test
  void eclipseWritesTheSameFiles() throws Exception {
    Javac paths = new Javac(folder);
    String[] arguments = {
      "-25",
      "-nowarn",
      "-processor",
      NForkProcessor.class.getName(),
      "-cp",
      System.getProperty("java.class.path"),
      "-d",
      Files.createDirectories(paths.classes()).toString(),
      "-s",
      Files.createDirectories(paths.generated()).toString(),
      Golden.source("AntiDdos").toString(),
      Golden.source("Everything").toString()
    };
    StringWriter output = new StringWriter();
    PrintWriter writer = new PrintWriter(output);
    assertThat(BatchCompiler.compile(arguments, writer, writer, null))
        .as(output::toString)
        .isTrue();
    for (String name : Golden.NAMES) {
      assertThat(Golden.actual(paths.generated(), name)).isEqualTo(Golden.expected(name));
    }
    assertThat(Programs.of(paths)).containsOnlyKeys("anti-ddos", "everything");
    Programs.of(paths).values().forEach(program -> Verifier.require(program.declaration().type()));
  }

  @Test
  void bothCompilersFindTheBoundOfAKeyFromALibrary() throws Exception {
    Javac library = new Javac(folder.resolve("library"));
    library.compileCleanly(
        library.source("a.Key", "public record Key(@MaxLength(77) String name) {}"));
    String nf =
        """
        @NetworkFunction(name = "nf") abstract class Nf {
          @State static class Value {}
          @AggregateState abstract SharedMap<a.Key, Value> map();
        }
        """;
    Javac javac = new Javac(folder.resolve("javac")).using(library);
    javac.compileCleanly(javac.source("Nf", nf));
    Javac eclipse = new Javac(folder.resolve("eclipse")).using(library);
    var _ = byEclipse(eclipse, nf);

    assertThat(javac.generated().resolve("Nf_NFork.java"))
        .hasSameTextualContentAs(eclipse.generated().resolve("Nf_NFork.java"))
        .content()
        .contains("pack(0, 77,");
  }

  /** Eclipse has its own bytecode for loops, enum switches, patterns and resources. */
  @Test
  void theLauncherJudgesWhatEclipseCompiles() throws Exception {
    String nf =
        """
        @NetworkFunction(name = "nf") class Nf {
          enum Mode { A, B }
          record Door(int[] turns) implements AutoCloseable { public void close() { turns[0]++; } }
          static final int[] TABLE = {1};
          @OrphanPacketHandler void run(Packet packet) {
            for (Mode mode : Mode.values()) {
              try (Door door = new Door(%s)) {
                switch (mode) { case A -> packet.send(0); case B -> packet.drop("b" + mode); }
                if ((Object) door instanceof Door(int[] turns)) { while (turns[0] < 0) { packet.flood(); } }
              } finally { packet.length(); }
            }
          }
        }
        """;

    assertThatCode(() -> Verifier.require(byEclipse(nf.formatted("TABLE.clone()"))))
        .doesNotThrowAnyException();
    assertThatThrownBy(() -> Verifier.require(byEclipse(nf.formatted("TABLE"))))
        .hasMessageContaining("Nf$Door.close(Nf.java:4)");
  }

  private Class<?> byEclipse(String source) throws Exception {
    return byEclipse(new Javac(Files.createTempDirectory(folder, "eclipse")), source);
  }

  private static Class<?> byEclipse(Javac paths, String source) throws Exception {
    String[] arguments = {
      "-25",
      "-nowarn",
      "-processor",
      NForkProcessor.class.getName(),
      "-cp",
      paths.classPath(),
      "-d",
      Files.createDirectories(paths.classes()).toString(),
      "-s",
      Files.createDirectories(paths.generated()).toString(),
      paths.source("Nf", source).toString()
    };
    StringWriter output = new StringWriter();
    assertThat(
            BatchCompiler.compile(
                arguments, new PrintWriter(output), new PrintWriter(output), null))
        .as(output::toString)
        .isTrue();
    return Programs.of(paths).get("nf").declaration().type();
  }
}
