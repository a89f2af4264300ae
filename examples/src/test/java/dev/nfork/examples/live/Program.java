package dev.nfork.examples.live;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;

/** A process that a test started. Every wait for it is bounded. */
final class Program {
  private static final Duration PATIENCE =
      Duration.ofSeconds(Integer.getInteger("nfork.patience", 90));

  private final List<String> command;
  private final Path output;
  private final Process process;
  private Duration patience = PATIENCE;

  /** Standard output and error both go to a new file in the folder. */
  Program(List<String> command, Path folder) throws IOException {
    this.command = List.copyOf(command);
    output = Files.createTempFile(folder, "output", ".txt");
    process =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    process.getOutputStream().close();
  }

  Program withPatience(Duration longer) {
    patience = longer;
    return this;
  }

  String output() throws IOException {
    return new String(Files.readAllBytes(output), UTF_8);
  }

  void awaitLine(String prefix) throws IOException, InterruptedException {
    await(Pattern.compile("(?m)^" + Pattern.quote(prefix)));
  }

  void awaitText(String text) throws IOException, InterruptedException {
    await(Pattern.compile(Pattern.quote(text)));
  }

  void awaitPattern(String regex) throws IOException, InterruptedException {
    await(Pattern.compile(regex));
  }

  private void await(Pattern wanted) throws IOException, InterruptedException {
    long start = System.nanoTime();
    boolean ended = false;
    while (!ended
        && !wanted.matcher(output()).find()
        && System.nanoTime() - start < patience.toNanos()) {
      ended = process.waitFor(20, TimeUnit.MILLISECONDS);
    }
    assertThat(output()).as("%s", command).containsPattern(wanted);
  }

  long pid() {
    return process.pid();
  }

  int awaitExit() throws IOException, InterruptedException {
    boolean ended = process.waitFor(patience);
    assertThat(ended).as("%s ends:%n%s", command, output()).isTrue();
    return process.exitValue();
  }

  /** Returns the output. */
  String awaitSuccess() throws IOException, InterruptedException {
    int exitCode = awaitExit();
    assertThat(exitCode).as("%s succeeds:%n%s", command, output()).isZero();
    return output();
  }

  /** Sends SIGTERM, and returns the exit code. */
  int terminate() throws IOException, InterruptedException {
    process.destroy();
    return awaitExit();
  }

  void kill() {
    process.descendants().forEach(ProcessHandle::destroyForcibly);
    process.destroyForcibly().onExit().completeOnTimeout(process, 10, TimeUnit.SECONDS).join();
  }
}
