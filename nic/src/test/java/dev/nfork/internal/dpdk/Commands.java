package dev.nfork.internal.dpdk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.nfork.internal.text.UsageException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Runs programs for tests, and skips a test when what it needs is missing. */
final class Commands {
  record Result(int exitCode, String output) {}

  private Commands() {}

  static Result run(List<String> command) throws IOException, InterruptedException {
    Path output = Files.createTempFile("nfork-test", ".txt");
    try {
      Process process =
          new ProcessBuilder(command)
              .redirectErrorStream(true)
              .redirectOutput(output.toFile())
              .start();
      boolean ended = process.waitFor(120, TimeUnit.SECONDS);
      process.destroyForcibly();
      assertThat(ended).as("%s ends: %s", command, Files.readString(output)).isTrue();
      return new Result(process.exitValue(), Files.readString(output));
    } finally {
      Files.delete(output);
    }
  }

  /** Runs a shell command that must succeed. */
  static String shell(String script) throws IOException, InterruptedException {
    Result result = run(List.of("sh", "-ec", script));
    assertThat(result.exitCode()).as("%s: %s", script, result.output()).isZero();
    return result.output();
  }

  /** Runs a static method in a JVM of its own. It must succeed, and print nothing. */
  static void inChildJvm(List<String> prefix, Class<?> owner, String method) throws Exception {
    List<String> command = new ArrayList<>(prefix);
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.add("--add-opens=java.base/jdk.internal.misc=ALL-UNNAMED");
    command.add("--enable-native-access=ALL-UNNAMED");
    command.add("-XX:+UseSerialGC");
    command.add("-XX:ErrorFile=target/hs_err_%p.log");
    command.addAll(List.of("-cp", System.getProperty("java.class.path")));
    command.addAll(List.of(Commands.class.getName(), owner.getName(), method));
    Result result = run(command);
    assertThat(result.output()).isEmpty();
    assertThat(result.exitCode()).isZero();
  }

  public static void main(String[] arguments) throws Exception {
    Class.forName(arguments[0]).getDeclaredMethod(arguments[1]).invoke(null);
  }

  static Installation requireDpdk() {
    try {
      return Installation.find();
    } catch (UsageException e) {
      require(false, e.getMessage());
      throw e;
    }
  }

  static void requireSuccess(String script, String reason) throws Exception {
    require(run(List.of("sh", "-c", script)).exitCode() == 0, reason);
  }

  private static void require(boolean condition, String reason) {
    if ("true".equals(System.getenv("CI"))) {
      assertThat(condition).as(reason).isTrue();
    }
    assumeTrue(condition, reason);
  }
}
