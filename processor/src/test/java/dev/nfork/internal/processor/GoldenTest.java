package dev.nfork.internal.processor;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import org.eclipse.jdt.core.compiler.batch.BatchCompiler;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** After a deliberate change, copy the generated text that a failure shows into the golden file. */
final class GoldenTest {
  @TempDir Path folder;

  @Test
  void javacWritesTheGoldenFiles() throws Exception {
    Javac javac = new Javac(folder);
    javac.compileCleanly(Golden.source("AntiDdos"), Golden.source("Everything"));
    for (String name : Golden.NAMES) {
      assertThat(Golden.actual(javac.generated(), name)).isEqualTo(Golden.expected(name));
    }
  }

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
    assertThat(paths.programs()).containsOnlyKeys("anti-ddos", "everything");
  }
}
