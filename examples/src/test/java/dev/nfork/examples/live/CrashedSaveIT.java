package dev.nfork.examples.live;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.examples.firewall.Firewall;
import dev.nfork.internal.fixtures.Cli;
import dev.nfork.internal.fixtures.Exhaustive;
import dev.nfork.internal.fixtures.Tools;
import dev.nfork.testing.NfTester;
import dev.nfork.testing.TestPacket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A process that is killed, or finds the disk full, while it saves. */
@Timeout(180)
@Exhaustive
final class CrashedSaveIT {
  private static final int SESSIONS = 150_000;

  @TempDir Path folder;

  private List<String> command() {
    return List.of(
        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
        "-jar",
        System.getProperty("nfork.jar"),
        "run",
        "firewall",
        "--in",
        "lan=one.pcap",
        "--state",
        "fw.state");
  }

  private List<String> parts() {
    return Stream.of(Objects.requireNonNull(folder.toFile().list()))
        .filter(name -> name.endsWith(".part"))
        .toList();
  }

  private long sessions() {
    try (NfTester nf = NfTester.of(Firewall.class).state(folder.resolve("fw.state")).start()) {
      return nf.liveSets();
    }
  }

  @BeforeEach
  void saveManySessions() {
    Path capture =
        Tools.capture(
            folder.resolve("many.pcap"),
            IntStream.range(0, SESSIONS)
                .mapToObj(i -> TestPacket.udp("10.0.0." + i % 200, 1024 + i / 200, "192.0.2.1", 53))
                .toList());
    assertThat(
            Cli.run("run firewall --in lan=%s --state %s", capture, folder.resolve("fw.state"))
                .code())
        .isZero();
    Tools.capture(
        folder.resolve("one.pcap"), List.of(TestPacket.udp("10.9.9.9", 1, "192.0.2.1", 53)));
  }

  @Test
  void aKillAtAnyPointLeavesAWholeFile() throws Exception {
    Random random = new Random(1);
    int caught = 0;
    for (int round = 0; round < 30 && caught < 4; round++) {
      List<String> earlier = parts();
      Process run =
          new ProcessBuilder(command())
              .directory(folder.toFile())
              .redirectErrorStream(true)
              .redirectOutput(ProcessBuilder.Redirect.DISCARD)
              .start();
      while (run.isAlive() && earlier.containsAll(parts())) {
        Thread.sleep(1);
      }
      Thread.sleep(random.nextInt(150));
      run.destroyForcibly().waitFor();

      caught += earlier.containsAll(parts()) ? 0 : 1;
      assertThat(sessions()).isBetween((long) SESSIONS, SESSIONS + 1L);
    }
    assertThat(caught).as("kills in the middle of a save").isEqualTo(4);

    new Program(command(), folder).awaitSuccess();
    assertThat(parts()).isEmpty();
  }

  @Test
  void aWriteThatFailsLeavesTheEarlierFile() throws Exception {
    byte[] before = Files.readAllBytes(folder.resolve("fw.state"));
    List<String> limited =
        new ArrayList<>(List.of("sh", "-c", "ulimit -f 2048; exec \"$@\"", "sh"));
    limited.addAll(command());

    Program run = new Program(limited, folder);

    assertThat(run.awaitExit()).as(run.output()).isOne();
    assertThat(run.output())
        .contains("nfork: cannot save the state in fw.state: File too large", "received")
        .doesNotContain("\tat ");
    assertThat(folder.resolve("fw.state")).hasBinaryContent(before);
    assertThat(parts()).isEmpty();
  }
}
