package dev.nfork.internal.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.nfork.internal.capture.CaptureReader;
import dev.nfork.internal.capture.CaptureWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A newcomer's first project, outside the checkout and with JAVA_HOME unset. */
class StarterIT {
  private static final String JAR = System.getProperty("nfork.jar");
  private static final String JAVA = System.getProperty("java.home") + "/bin/java";
  private static final String MVN = System.getProperty("nfork.maven.home") + "/bin/mvn";
  private static final String REPOSITORY = System.getProperty("nfork.maven.repository");

  /** UDP from 10.0.0.1:1234 to 192.0.2.7:53. */
  private static final byte[] FRAME =
      HexFormat.of()
          .parseHex(
              "0200000000020200000000010800"
                  + "4500001c000000004011aec90a000001c0000207"
                  + "04d2003500080000");

  @TempDir Path folder;

  private record Result(int status, String output) {}

  @Test
  void buildsRunsAndRefusesALock() throws Exception {
    Result created =
        run(folder, JAVA, "-jar", JAR, "new", "Flow Limit", "--repository", REPOSITORY);
    assertThat(created.status()).as(created.output()).isZero();
    assertThat(created.output()).contains("cd 'Flow Limit'", "target/flow-limit.jar");
    Path project = folder.resolve("Flow Limit");

    Result built = mvn(project, "package");
    assertThat(built.status()).as(built.output()).isZero();
    assertThat(built.output()).contains("Tests run: 2, Failures: 0").doesNotContain("[WARNING]");

    assertHoldsNoCompiler(project.resolve("target/flow-limit.jar"));
    assertThat(run(project, JAVA, "-jar", "target/flow-limit.jar", "--version"))
        .isEqualTo(new Result(0, "nfork " + new Bundle().version() + "\n"));

    try (CaptureWriter capture = CaptureWriter.create(project.resolve("in.pcap"))) {
      for (int i = 1; i <= 5; i++) {
        capture.write(TimeUnit.SECONDS.toNanos(i), FRAME);
      }
    }
    String arguments = "run --in lan=in.pcap --out wan=out.pcap --json run.json --set limit=3";
    Result ran = run(project, command(JAVA, "-jar target/flow-limit.jar " + arguments));
    assertThat(ran.status()).as(ran.output()).isZero();
    assertThat(ran.output()).doesNotContain("WARNING");
    assertThat(Files.readString(project.resolve("run.json")).replaceAll("\\s", ""))
        .contains("\"received\":5", "\"forwarded\":3", "\"over-limit\":2");
    assertThat(frames(project.resolve("out.pcap"))).containsExactly(FRAME, FRAME, FRAME);

    assertRunsBeforeAShippedNf(project);

    Path source = project.resolve("src/main/java/com/example/FlowLimitNf.java");
    Files.writeString(
        source,
        Files.readString(source).replace("void nextPacket(", "synchronized void nextPacket("));
    Result refused = mvn(project, "compile");
    assertThat(refused.status()).isNotZero();
    assertThat(refused.output())
        .contains("FlowLimitNf.java", "[HandlerConcurrency] Handler code cannot use synchronized");
  }

  private void assertRunsBeforeAShippedNf(Path project) throws Exception {
    Path pom = project.resolve("pom.xml");
    String library =
        "<dependencies><dependency><groupId>dev.nfork</groupId><artifactId>nfork-nfs</artifactId></dependency></dependencies>";
    Files.writeString(pom, Files.readString(pom).replace("</project>", library + "</project>"));
    Result built = mvn(project, "package");
    assertThat(built.status()).as(built.output()).isZero();
    assertThat(built.output()).doesNotContain("[WARNING]");

    String run = "-jar target/flow-limit.jar run --in lan=in.pcap";
    assertThat(
            run(project, command(JAVA, run + " flow-limit,nat --set flow-limit.limit=3")).output())
        .containsPattern("flow-limit.over-limit +2")
        .containsPattern("stage nat +3  in, 3 forwarded");
    assertThat(run(project, command(JAVA, run)).output()).startsWith("flow-limit ran");
    assertThat(run(project, JAVA, "-jar", "target/flow-limit.jar", "new", "other").status())
        .isEqualTo(2);
  }

  @Test
  void theExamplesJarHoldsNoCompiler() throws IOException {
    assertHoldsNoCompiler(Path.of(JAR));
  }

  /** It needs the walk, for the check at launch, and nothing that runs inside javac. */
  private static void assertHoldsNoCompiler(Path jar) throws IOException {
    try (ZipFile zip = new ZipFile(jar.toFile())) {
      assertThat(zip.stream().map(ZipEntry::getName))
          .contains("dev/nfork/internal/check/Verifier.class")
          .filteredOn(
              Pattern.compile(
                      "^(com/(google|sun|palantir)|javax|org/checkerframework|dev/nfork/internal/(checks|processor))/.|^META-INF/services/(com\\.google|javax)")
                  .asPredicate())
          .isEmpty();
    }
  }

  @Test
  void anOlderJavaGetsOneSentence() throws Exception {
    Optional<Path> older = olderJavaHome();
    if (!"true".equals(System.getenv("CI"))) {
      assumeTrue(older.isPresent(), "no Java older than 25 is installed");
    }
    Result result = run(folder, older.orElseThrow() + "/bin/java", "-jar", JAR, "list");
    assertThat(result.status()).isEqualTo(2);
    assertThat(result.output()).hasLineCount(1).contains("needs 25 or newer");
  }

  /** The Java that runs Maven, or one installed beside it, if it is older than 25. */
  private static Optional<Path> olderJavaHome() throws IOException {
    Pattern older = Pattern.compile("JAVA_VERSION=\"(1\\.8|1\\d|2[0-4])\\b");
    try (Stream<Path> homes =
        Files.list(Path.of(System.getProperty("nfork.maven.java")).getParent())) {
      for (Path home : homes.toList()) {
        Path release = home.resolve("release");
        if (Files.isRegularFile(release) && older.matcher(Files.readString(release)).find()) {
          return Optional.of(home);
        }
      }
    }
    return Optional.empty();
  }

  private static List<byte[]> frames(Path file) {
    List<byte[]> frames = new ArrayList<>();
    List<String> warnings = new ArrayList<>();
    try (CaptureReader reader = CaptureReader.open(file, warnings::add)) {
      while (reader.next()) {
        frames.add(reader.bytes());
      }
    }
    assertThat(warnings).isEmpty();
    return frames;
  }

  private static String[] command(String program, String arguments) {
    return Stream.concat(Stream.of(program), Stream.of(arguments.split(" ")))
        .toArray(String[]::new);
  }

  private Result mvn(Path project, String phase) throws Exception {
    return run(project, MVN, "-B", "-Dmaven.repo.local=" + REPOSITORY, phase);
  }

  private Result run(Path directory, String... command) throws Exception {
    Path log = Files.createTempFile(folder, "output", ".log");
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(directory.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile());
    builder.environment().remove("JAVA_HOME");
    // The mvn that runs this test exports it, and it points into the checkout.
    builder.environment().remove("MAVEN_PROJECTBASEDIR");
    // Where the JDK 25 is known only through JAVA_HOME, Maven finds it by this name instead.
    if (System.getenv("JAVA_HOME") != null) {
      builder.environment().put("JAVA25_HOME", System.getProperty("java.home"));
    }
    Process process = builder.start();
    try {
      assertThat(process.waitFor(10, TimeUnit.MINUTES)).as("%s ends", List.of(command)).isTrue();
      return new Result(process.exitValue(), Files.readString(log));
    } finally {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly();
    }
  }
}
