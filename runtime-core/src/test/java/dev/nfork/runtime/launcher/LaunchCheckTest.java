package dev.nfork.runtime.launcher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nfork.internal.capture.CaptureWriter;
import dev.nfork.internal.fixtures.Cli;
import dev.nfork.internal.fixtures.Mutant;
import dev.nfork.testing.NfTester;
import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the compiler's checks cannot see: a build without them, other jars, and swapped classes. */
final class LaunchCheckTest {
  private static final String NF =
      """
      import dev.nfork.*;
      @NetworkFunction(name = "mine", ports = {"a", "b"})
      public abstract class Mine {
        enum Mode { ON, OFF }
        @Setting("on") abstract Mode mode();
        @OrphanPacketHandler void pass(Packet packet) {
          %s
          switch (mode()) { case ON -> packet.send(1); case OFF -> packet.drop("off"); }
        }
        static int seen;
      }
      """;

  @SuppressWarnings("InlineFormatString") // Its line numbers matter.
  private static final String HELPER =
      """
      package other;
      public class Helper {
        static int calls;
        public static int next(int n) {
          return %s;
        }
      }
      """;

  @TempDir Path folder;

  private Path compile(String name, String source, Path... classPath) throws IOException {
    Path out = Files.createDirectories(folder.resolve(name));
    Path file = Files.writeString(folder.resolve(name + ".java"), source);
    int code =
        ToolProvider.getSystemJavaCompiler()
            .run(
                null,
                null,
                null,
                "-d",
                out.toString(),
                "-cp",
                classPath(classPath),
                "-processor",
                "dev.nfork.internal.processor.NForkProcessor",
                file.toString());
    assertThat(code).isZero();
    return out;
  }

  private Path helperJar(String result) throws IOException {
    Path classes = compile("Helper", HELPER.formatted(result));
    Path jar = folder.resolve("helper.jar");
    Files.deleteIfExists(jar);
    java.util.spi.ToolProvider.findFirst("jar")
        .orElseThrow()
        .run(System.out, System.err, "cf", jar.toString(), "-C", classes.toString(), ".");
    return jar;
  }

  private static String classPath(Path... first) {
    return Stream.concat(
            Stream.of(first).map(Path::toString), Stream.of(System.getProperty("java.class.path")))
        .collect(Collectors.joining(File.pathSeparator));
  }

  private Cli launch(Path... classPath) throws IOException {
    Path empty = folder.resolve("in.pcap");
    CaptureWriter.create(empty).close();
    return Cli.fork(classPath(classPath), "run mine --in a=%s", empty);
  }

  @Test
  void refusesAnNfThatWasBuiltWithoutTheChecks() throws IOException {
    Cli run = launch(compile("Mine", NF.formatted("seen++;")));

    assertThat(run.code()).isEqualTo(2);
    assertThat(run.err()).contains("Mine.pass(Mine.java:7)", "seen").doesNotContain("Exception");
  }

  @Test
  void acceptsACleanHelperInAnotherJarAndRefusesOneSwappedIn() throws IOException {
    Path clean = helperJar("n + 1");
    Path nf = compile("Mine", NF.formatted("other.Helper.next(1);"), clean);
    assertThat(launch(nf, clean).code()).isZero();

    Cli racy = launch(nf, helperJar("calls++"));
    assertThat(racy.code()).isEqualTo(2);
    assertThat(racy.err()).contains("other.Helper.next(Helper.java:5)", "Mine.pass -> Helper.next");
    assertThat(racy.err())
        .contains("at Mine.pass(Mine.java:7): Handler code cannot call Helper.next(), because");

    assertThat(launch(nf).err()).contains("other.Helper, which is not in the jar");
  }

  @Test
  void theTestKitRefusesWhatTheLauncherWould() throws Exception {
    Path jar = helperJar("calls++");
    Path nf = compile("Mine", NF.formatted("other.Helper.next(1);"), jar);

    try (URLClassLoader loader =
        new URLClassLoader(
            new URL[] {nf.toUri().toURL(), jar.toUri().toURL()}, getClass().getClassLoader())) {
      Class<?> mine = loader.loadClass("Mine");
      assertThatThrownBy(() -> NfTester.of(mine)).hasMessageContaining("Helper.java:5");
    }
  }

  @Test
  void withTheCheckCutOutBothLetARacyNfRun() throws Exception {
    Mutant unchecked = Mutant.in("check.Verifier", "require").emptied();
    Path front = folder.resolve("front");
    unchecked.writeTo(front);

    Cli run = launch(front, compile("Mine", NF.formatted("seen++;")));

    assertThat(run.code()).as(run.err()).isZero();
    unchecked.assertCaughtBy(LaunchCheckTest.class, "theTestKitRefusesWhatTheLauncherWould");
  }
}
