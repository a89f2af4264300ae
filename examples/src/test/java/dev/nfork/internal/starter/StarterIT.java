package dev.nfork.internal.starter;

import static dev.nfork.internal.starter.Workstation.JAR;
import static dev.nfork.internal.starter.Workstation.JAVA;
import static dev.nfork.internal.starter.Workstation.VERSION;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.nfork.internal.capture.CaptureReader;
import dev.nfork.internal.capture.CaptureWriter;
import dev.nfork.internal.starter.Workstation.Result;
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
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A newcomer's first project, as a colleague gets it who has never had NFork. */
class StarterIT {
  /** UDP from 10.0.0.1:1234 to 192.0.2.7:53. */
  private static final byte[] FRAME =
      HexFormat.of()
          .parseHex(
              "0200000000020200000000010800"
                  + "4500001c000000004011aec90a000001c0000207"
                  + "04d2003500080000");

  @AutoClose private Workstation author;
  @AutoClose private Workstation machine;

  @BeforeEach
  void setUpMachines() throws IOException {
    author = new Workstation();
    machine = new Workstation();
  }

  @Test
  void aCloneBuildsRunsAndRefusesALock() throws Exception {
    assertThat(author.nfork(author.folder(), "new", "Flow Limit").succeeded())
        .contains("cd 'Flow Limit'", "target/flow-limit.jar", "Commit .nfork");
    Path project = machine.cloneOf(author.folder().resolve("Flow Limit"));
    assertThat(machine.repository().resolve("dev/nfork")).doesNotExist();

    assertThat(machine.mvn(project, "package").succeeded())
        .contains("Tests run: 2, Failures: 0")
        .doesNotContain("[WARNING]");

    assertDocumented("nfork-annotations", "dev/nfork/Packet");
    assertDocumented("nfork-runtime-core", "dev/nfork/testing/NfTester");
    assertHoldsNoCompiler(project.resolve("target/flow-limit.jar"));
    assertThat(machine.run(project, JAVA, "-jar", "target/flow-limit.jar", "--version"))
        .isEqualTo(new Result(0, "nfork " + VERSION + "\n"));

    try (CaptureWriter capture = CaptureWriter.create(project.resolve("in.pcap"))) {
      for (int i = 1; i <= 5; i++) {
        capture.write(TimeUnit.SECONDS.toNanos(i), FRAME);
      }
    }
    String arguments = "run --in lan=in.pcap --out wan=out.pcap --json run.json --set limit=3";
    Result ran = machine.run(project, command(JAVA, "-jar target/flow-limit.jar " + arguments));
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
    Result refused = machine.mvn(project, "compile");
    assertThat(refused.status()).isNotZero();
    assertThat(refused.output())
        .contains("FlowLimitNf.java", "[HandlerConcurrency] Handler code cannot use synchronized");
  }

  /** An IDE looks beside the jar, in the local repository. */
  private void assertDocumented(String artifact, String type) throws IOException {
    String stem = "dev/nfork/%1$s/%2$s/%1$s-%2$s".formatted(artifact, VERSION);
    try (var sources = new ZipFile(machine.repository().resolve(stem + "-sources.jar").toFile());
        var javadoc = new ZipFile(machine.repository().resolve(stem + "-javadoc.jar").toFile())) {
      assertThat(sources.stream().map(ZipEntry::getName)).contains(type + ".java");
      assertThat(javadoc.stream().map(ZipEntry::getName))
          .contains(type + ".html")
          .noneMatch(name -> name.contains("/internal/"));
    }
  }

  private void assertRunsBeforeAShippedNf(Path project) throws Exception {
    Path pom = project.resolve("pom.xml");
    String library =
        "<dependencies><dependency><groupId>dev.nfork</groupId><artifactId>nfork-nfs</artifactId></dependency></dependencies>";
    Files.writeString(pom, Files.readString(pom).replace("</project>", library + "</project>"));
    assertThat(machine.mvn(project, "package").succeeded()).doesNotContain("[WARNING]");

    String run = "-jar target/flow-limit.jar run --in lan=in.pcap";
    assertThat(
            machine
                .run(project, command(JAVA, run + " flow-limit,nat --set flow-limit.limit=3"))
                .output())
        .containsPattern("flow-limit.over-limit +2")
        .containsPattern("stage nat +3  in, 3 forwarded");
    assertThat(machine.run(project, command(JAVA, run)).output()).startsWith("flow-limit ran");
    assertThat(machine.run(project, JAVA, "-jar", "target/flow-limit.jar", "new", "other").status())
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
    Result result =
        machine.run(machine.folder(), older.orElseThrow() + "/bin/java", "-jar", JAR, "list");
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
}
