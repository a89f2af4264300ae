package dev.nfork.internal.options;

import dev.nfork.internal.console.OutputFiles;
import dev.nfork.internal.console.Reports;
import dev.nfork.internal.port.Ports;
import dev.nfork.internal.program.Program;
import dev.nfork.internal.text.UsageException;
import dev.nfork.internal.traffic.TrafficPorts;
import dev.nfork.internal.watchdog.Guard;
import dev.nfork.internal.worker.RunPlan;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * Where a command that is not {@code run} gets its packets: captures if given, or built-in traffic.
 */
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class WorkloadOptions {
  @Mixin public TrafficOptions traffic;
  @Mixin CaptureOptions captures;
  @Mixin public NfOptions options;

  @Option(
      names = "--handler-limit",
      paramLabel = "S",
      description =
          "Fail if one call of a handler takes this many seconds (default: ${DEFAULT-VALUE}).")
  int handlerLimit = Guard.DEFAULT_LIMIT_SECONDS;

  /** Runs a command's job, and gives up on it if a handler does not return. */
  public int guarded(Reports reports, Callable<Integer> job) throws InterruptedException {
    Duration limit =
        Duration.ofSeconds(NfOptions.inRange("--handler-limit", handlerLimit, 1, 1_000_000));
    return new Guard(limit, "If it is only slow, raise --handler-limit.", reports::warn).run(job);
  }

  public boolean isCapture() {
    return captures.isGiven();
  }

  /** Refuses outputs that cannot be written, or that would destroy an input. */
  public void checkOutputs(@Nullable Path... others) {
    OutputFiles.check(
        Stream.concat(captures.files().stream(), options.inputFiles()).toList(),
        Stream.concat(Stream.of(options.json), Stream.of(others))
            .filter(Objects::nonNull)
            .toList());
  }

  boolean isRereadable() {
    return captures.files().stream()
        .noneMatch(
            file ->
                file.equals(OutputFiles.STANDARD_OUTPUT)
                    || (Files.exists(file)
                        && !Files.isRegularFile(file)
                        && !Files.isDirectory(file)));
  }

  /** For a command that runs more than once. */
  public void requireRereadable() {
    if (!isRereadable()) {
      throw new UsageException(
          "this command reads its input several times, so save the capture to a file first");
    }
  }

  /** {@code overrides} win over the user's own settings. */
  public RunPlan plan(Program program, int cores, Map<String, String> overrides) {
    List<String> ports =
        PortNames.of(program.declaration(), captures.mentionedPorts(program.declaration())).names();
    return options.plan(program, ports, cores, presets(program), overrides, /* repeatable= */ true);
  }

  public Map<String, String> presets(Program program) {
    return isCapture() ? Map.of() : traffic.settings(program.declaration());
  }

  /** The clock, the number of frames and the seed are for built-in traffic. */
  public Ports open(RunPlan plan, LongSupplier clock, long frames, long seed, Reports reports) {
    return isCapture()
        ? captures.open(new PortNames(plan.ports()), plan.cores(), Map.of(), reports::warn)
        : generate(plan, clock, frames, seed);
  }

  public TrafficPorts generate(RunPlan plan, LongSupplier clock, long frames, long seed) {
    return new TrafficPorts(traffic.plan(plan), clock, Math.ceilDiv(frames, plan.cores()), seed);
  }
}
