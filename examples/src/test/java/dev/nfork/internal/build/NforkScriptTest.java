package dev.nfork.internal.build;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The nfork script, through a symbolic link, with scripts that stand in for mvn and java. */
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "the nfork script needs bash")
class NforkScriptTest {
  private static final String BUILDING = "Building examples/target/nfork-examples.jar ...\n";

  @TempDir Path folder;
  private Path source;
  private String ran;

  @BeforeEach
  void makeCheckout() throws IOException {
    Path checkout = folder.toRealPath().resolve("a checkout");
    write(checkout.resolve("nfork"), Files.readString(Path.of("../nfork")));
    write(checkout.resolve(".ci/find-jdk"), Files.readString(Path.of("../.ci/find-jdk")));
    write(checkout.resolve("pom.xml"), "");
    source = write(checkout.resolve("nic/src/main/java/Port.java"), "");
    write(folder.resolve("jdk/release"), "JAVA_VERSION=\"25.0.1\"\n");
    write(folder.resolve("jdk/bin/javac"), "");
    write(folder.resolve("jdk/bin/java"), "#!/bin/sh\nprintf '[%s]' \"$@\"\n");
    mvn("sleep 0.2; mkdir -p examples/target/quick; : >examples/target/quick/nfork-examples.jar");
    Files.createSymbolicLink(folder.resolve("link"), checkout.resolve("nfork"));
    ran =
        "[-Dnfork.command=./link][-jar][%s][two words]"
            .formatted(checkout.resolve("examples/target/nfork-examples.jar"));
  }

  @Test
  void buildsOnlyAfterASourceChangesOrGoes() throws Exception {
    assertThat(output(start(), 0)).isEqualTo(BUILDING + ran);
    assertThat(output(start(), 0)).isEqualTo(ran);

    backdate();
    Files.writeString(source, "edited");
    assertThat(output(start(), 0)).isEqualTo(BUILDING + ran);

    backdate();
    assertThat(output(start(), 0)).isEqualTo(ran);
    Files.delete(source);
    assertThat(output(start(), 0)).isEqualTo(BUILDING + ran);
  }

  @Test
  void twoAtOnceShareOneBuild() throws Exception {
    Process first = start();
    Process second = start();
    assertThat(new String[] {output(first, 0), output(second, 0)})
        .containsExactlyInAnyOrder(BUILDING + ran, ran);
  }

  @Test
  void showsMavensOutputWhenTheBuildFails() throws Exception {
    mvn("exit 1");
    assertThat(output(start(), 1)).isEqualTo(BUILDING + "from Maven\nThe build failed.\n");
  }

  private void mvn(String script) throws IOException {
    write(folder.resolve("bin/mvn"), "#!/bin/sh\necho from Maven\n" + script + "\n");
  }

  /** Ages every file alike, so that the test does not depend on the file system's clock ticks. */
  private void backdate() throws IOException {
    FileTime past = FileTime.from(Instant.parse("2020-01-01T00:00:00Z"));
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.toList()) {
        Files.setLastModifiedTime(file, past);
      }
    }
  }

  private Process start() throws IOException {
    ProcessBuilder builder =
        new ProcessBuilder("./link", "two words")
            .directory(folder.toFile())
            .redirectErrorStream(true);
    builder.environment().put("JAVA_HOME", folder.resolve("jdk").toString());
    builder.environment().put("PATH", folder.resolve("bin") + ":" + System.getenv("PATH"));
    return builder.start();
  }

  private static String output(Process process, int expectedStatus) throws Exception {
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isEqualTo(expectedStatus);
    return output;
  }

  private static Path write(Path file, String text) throws IOException {
    Files.createDirectories(file.getParent());
    Files.writeString(file, text);
    assertThat(file.toFile().setExecutable(true)).isTrue();
    return file;
  }
}
