package dev.nfork.runtime;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.nfork.internal.capture.CaptureWriter;
import dev.nfork.testing.TestPacket;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Programs that we did not write. */
public final class Tools {
  private Tools() {}

  /** Skips the test if a condition of the machine is not met; in CI, fails it. */
  public static void require(boolean met, String reason) {
    if ("true".equals(System.getenv("CI"))) {
      assertThat(met).as(reason).isTrue();
    }
    assumeTrue(met, reason);
  }

  /** The standard output of a command that must succeed. */
  public static String run(Path folder, String... command)
      throws IOException, InterruptedException {
    require(
        Stream.of(System.getenv("PATH").split(":", -1))
            .anyMatch(place -> Files.isExecutable(Path.of(place, command[0]))),
        "needs " + command[0]);
    Path out = Files.createTempFile(folder, "out", ".txt");
    Path err = Files.createTempFile(folder, "err", ".txt");
    Process process =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectOutput(out.toFile())
            .redirectError(err.toFile())
            .start();
    try {
      assertThat(process.waitFor(Duration.ofMinutes(2)) && process.exitValue() == 0)
          .as("%s: %s", List.of(command), Files.readString(err, ISO_8859_1))
          .isTrue();
      return Files.readString(out, ISO_8859_1);
    } finally {
      process.destroyForcibly();
    }
  }

  /** One line per packet that passes a display filter, with these fields between tabs. */
  public static List<String> tshark(Path capture, Path folder, String filter, String... fields)
      throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(
            List.of("tshark", "-n", "-r", capture.toString(), "-Y", filter, "-T", "fields"));
    Stream.of("ip", "tcp", "udp")
        .forEach(protocol -> command.addAll(List.of("-o", protocol + ".check_checksum:TRUE")));
    Stream.of(fields)
        .forEach(field -> command.addAll(List.of(field.contains(":") ? "-o" : "-e", field)));
    return run(folder, command.toArray(String[]::new)).lines().toList();
  }

  /** Writes packets a millisecond apart. */
  public static Path capture(Path file, List<TestPacket> packets) {
    try (CaptureWriter writer = CaptureWriter.create(file)) {
      for (int i = 0; i < packets.size(); i++) {
        writer.write(1_700_000_000_000_000_000L + i * 1_000_000L, packets.get(i).bytes());
      }
    }
    return file;
  }
}
