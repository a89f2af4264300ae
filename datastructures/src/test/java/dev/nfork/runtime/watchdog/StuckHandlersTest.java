package dev.nfork.runtime.watchdog;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.internal.fixtures.Cli;
import dev.nfork.internal.fixtures.Exhaustive;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Each command has a JVM of its own, as a stuck thread stays until that ends. */
@Timeout(300)
final class StuckHandlersTest {
  private static final Path SOURCES = Path.of("src/test/java");

  /** The way to get stuck, the command, and any flags for the JVM. */
  private static final String CASES =
      """
      PRIVATE  | bench --cores 2
      HELPER   | verify --threads --cores 3
      JDK      | profile --cores 1
      SHARED   | verify --cores 64
      TURN     | profile --simulate --cores 16
      TURN     | bench --cores 3
      COUNTED  | bench
      COUNTED  | verify | -XX:+UseSerialGC
      HEAP     | verify --handler-limit 60 | -Xmx64m
      PERIODIC | tune --simulate --vary rounds=1,2
      EXPIRED  | verify --packets 50
      ENTRY    | verify --threads --cores 1
      MERGE    | verify
      PREFETCH | tune --vary rounds=1,2
      EXIT     | verify --packets 50
      """;

  @TempDir static Path jar;

  /** As in a user's jar. */
  @BeforeAll
  static void addTheSource() throws IOException {
    Path file = Path.of(Endless.class.getName().replace('.', '/') + ".java");
    Path copy = jar.resolve("META-INF/nfork/sources").resolve(file);
    Files.createDirectories(copy.getParent());
    Files.copy(SOURCES.resolve(file), copy);
  }

  /** Most of the time is spent waiting for the limit, so several run at once. */
  @TestFactory
  @Exhaustive
  List<DynamicTest> aCommandEndsWithTheLineOfTheLoop() {
    List<DynamicTest> tests = new ArrayList<>();
    try (ExecutorService pool = Executors.newFixedThreadPool(4)) {
      for (String line : CASES.lines().toList()) {
        List<String> parts = List.of(line.split(" *\\| ", -1));
        Future<Cli> ended =
            pool.submit(() -> launch(parts.get(0), parts.get(1), parts.subList(2, parts.size())));
        tests.add(DynamicTest.dynamicTest(line, () -> assertNames(ended.get(), parts.get(0))));
      }
    }
    return tests;
  }

  private static Cli launch(String way, String command, List<String> flags) throws IOException {
    List<String> all = new ArrayList<>(flags);
    all.addAll(List.of("-cp", System.getProperty("java.class.path") + File.pathSeparator + jar));
    String limit = command.contains("--handler-limit") ? "" : " --handler-limit 1";
    return Cli.fork(
        all, command + limit + " test-endless --set way=" + way.toLowerCase(Locale.ROOT));
  }

  private static void assertNames(Cli run, String way) throws IOException {
    List<String> source =
        Files.readAllLines(SOURCES.resolve("dev/nfork/runtime/watchdog/Endless.java"));
    int line =
        1
            + IntStream.range(0, source.size())
                .filter(i -> source.get(i).endsWith("// " + way))
                .findFirst()
                .orElseThrow();

    assertThat(run.code()).as(run.err()).isEqualTo(1);
    assertThat(run.err().lines().filter(text -> text.startsWith("nfork: a handler")))
        .as(run.err())
        .singleElement()
        .asString()
        .containsPattern("Endless\\.java:" + line + "\\b");
    assertThat(run.err()).doesNotContain("Exception", "Another is");
  }

  /** One burst of these takes longer than the limit, and no packet does. */
  @Test
  void aRowOfSlowHandlersIsNotStuck() throws IOException {
    Cli run =
        launch(
            "SLOW",
            "verify --threads --cores 1 --seeds 1 --packets 32 --handler-limit 3 --set rounds=60M",
            List.of());

    assertThat(run.code()).as(run.err()).isZero();
  }

  /** The other cores wait for its turn, and the simulator switches to them at every access. */
  @Test
  void aLongCallInTheSimulatorIsNotStuck() throws IOException {
    Cli run =
        launch(
            "SCAN",
            "profile --simulate --cores 16 --packets 500 --handler-limit 3 --set rounds=100k",
            List.of());

    assertThat(run.code()).as(run.err()).isZero();
  }
}
