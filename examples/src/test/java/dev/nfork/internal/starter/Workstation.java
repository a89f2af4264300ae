package dev.nfork.internal.starter;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Someone's machine: a folder outside the checkout, no JAVA_HOME, and a Maven with no NFork. */
final class Workstation implements AutoCloseable {
  static final String JAR = System.getProperty("nfork.jar");
  static final String JAVA = System.getProperty("java.home") + "/bin/java";
  static final String VERSION = Bundle.ofThisJar().version();
  private static final String MVN = System.getProperty("nfork.maven.home") + "/bin/mvn";

  record Result(int status, String output) {
    /** The output, of a command that has to succeed. */
    String succeeded() {
      assertThat(status).as(output).isZero();
      return output;
    }
  }

  private final Path folder;
  private final Path repository;

  /** Its Maven repository links to all that this build's has but NFork, to spare the downloads. */
  Workstation() throws IOException {
    folder = Files.createTempDirectory("workstation");
    repository = folder.resolve("maven-repository");
    Path shared = Path.of(System.getProperty("nfork.maven.repository"));
    linkAllBut("dev", shared, repository);
    linkAllBut("nfork", shared.resolve("dev"), repository.resolve("dev"));
    // It hides a project's own repositories as a mirror of * does, and leaves Central.
    Files.writeString(
        folder.resolve("settings.xml"),
        """
        <settings><mirrors><mirror>
          <id>company</id><mirrorOf>*,!central</mirrorOf><url>%s</url>
        </mirror></mirrors></settings>
        """
            .formatted(folder.resolve("mirror").toUri()));
  }

  private static void linkAllBut(String name, Path from, Path to) throws IOException {
    Files.createDirectories(to);
    try (Stream<Path> entries = Files.isDirectory(from) ? Files.list(from) : Stream.empty()) {
      for (Path entry : entries.filter(path -> !path.endsWith(name)).toList()) {
        Files.createSymbolicLink(to.resolve(entry.getFileName()), entry);
      }
    }
  }

  Path folder() {
    return folder;
  }

  Path repository() {
    return repository;
  }

  /** Commits a project and clones it here, with a Git that ignores jars and ends lines in CRLF. */
  Path cloneOf(Path project) throws Exception {
    Path ignored = Files.writeString(folder.resolve("ignored"), "*.jar\n");
    Path clone = folder.resolve(project.getFileName());
    git(project, "init");
    git(project, "-c", "core.excludesFile=" + ignored, "add", ".");
    git(project, "-c", "user.name=A", "-c", "user.email=a@example.com", "commit", "-m", "Start");
    git(folder, "-c", "core.autocrlf=true", "clone", project.toString(), clone.toString());
    return clone;
  }

  private void git(Path directory, String... arguments) throws Exception {
    run(directory, List.of("git", "-c", "commit.gpgSign=false"), arguments).succeeded();
  }

  Result nfork(Path directory, String command, String... arguments) throws Exception {
    return run(
        directory, List.of(JAVA, "-jar", JAR, command, "--repository=" + repository), arguments);
  }

  Result mvn(Path directory, String... arguments) throws Exception {
    String settings = folder.resolve("settings.xml").toString();
    return run(
        directory,
        List.of(MVN, "-B", "-gs", settings, "-Dmaven.repo.local=" + repository),
        arguments);
  }

  Result run(Path directory, List<String> command, String... arguments) throws Exception {
    return run(
        directory, Stream.concat(command.stream(), Stream.of(arguments)).toArray(String[]::new));
  }

  Result run(Path directory, String... command) throws Exception {
    Path log = Files.createTempFile(folder, "output", ".log");
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(directory.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile());
    builder.environment().remove("JAVA_HOME");
    // The mvn that runs this test exports it, and it points into the checkout.
    builder.environment().remove("MAVEN_PROJECTBASEDIR");
    builder.environment().keySet().removeIf(name -> name.startsWith("GIT_"));
    builder.environment().merge("MAVEN_OPTS", "-XX:TieredStopAtLevel=1", (a, b) -> a + " " + b);
    builder.environment().put("GNUPGHOME", folder.resolve("gnupg").toString());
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

  /** JUnit's own temporary folders would warn of each link. */
  @Override
  public void close() throws IOException {
    try (Stream<Path> paths = Files.walk(folder)) {
      for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(path);
      }
    }
  }
}
