package dev.nfork.internal.launcher;

import dev.nfork.internal.effects.Message;
import dev.nfork.internal.effects.MessageFormat;
import dev.nfork.internal.effects.MessageSink;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.port.Ports;
import dev.nfork.internal.port.WallClock;
import dev.nfork.internal.program.Program;
import dev.nfork.internal.report.Summary;
import dev.nfork.internal.traffic.TrafficPorts;
import dev.nfork.internal.worker.Run;
import dev.nfork.internal.worker.RunPlan;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(
    name = "bench",
    description = "Measure an NF's speed on built-in traffic from memory, or on captures.",
    sortOptions = false)
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class BenchCommand implements Callable<Integer> {
  private static final Duration DEFAULT_DURATION = Duration.ofSeconds(5);

  @Spec CommandSpec spec;
  @Mixin TrafficOptions traffic;
  @Mixin CaptureOptions captures;
  @Mixin NfOptions options;

  @Override
  public Integer call() throws InterruptedException {
    Reports reports = new Reports(spec.commandLine(), options.json);
    Program program = options.program();
    OutputFiles.check(
        Stream.concat(captures.files().stream(), options.configs.stream()).toList(),
        options.json == null ? List.of() : List.of(options.json));
    // Only a handler's failure is worth showing; other messages are counted and discarded.
    MessageSink sink =
        message -> {
          if (message instanceof Message.Failure) {
            spec.commandLine().getErr().println(MessageFormat.of(message));
          }
          return true;
        };
    PortNames ports = PortNames.of(program.declaration(), captures.mentionedPorts());
    return captures.isGiven()
        ? replay(program, ports, sink, reports)
        : generate(program, ports, sink, reports);
  }

  private int generate(Program program, PortNames names, MessageSink sink, Reports reports)
      throws InterruptedException {
    Map<String, String> presets = traffic.settings(program.declaration());
    RunPlan plan =
        options.plan(program, names.names(), options.cores(1), presets, /* repeatable= */ true);
    Duration duration = Objects.requireNonNullElse(options.duration(), DEFAULT_DURATION);
    try (OffHeap memory = new OffHeap();
        TrafficPorts ports =
            new TrafficPorts(traffic.plan(plan, memory), new WallClock(), Long.MAX_VALUE, 0);
        Run run = Run.start(plan, ports, sink)) {
      Summary.Speed speed = SteadyState.measure(run, traffic.flows, duration);
      ports.stop();
      reports.write(run.finish().withSpeed(speed));
      if (ports.unsoundOutputs() > 0) {
        reports.note(
            "nfork: %d of the outputs sampled have a wrong length or checksum; after writing to"
                    .formatted(ports.unsoundOutputs())
                + " packet.bytes(), call packet.updateChecksums()");
        return ExitCode.SOFTWARE;
      }
      return ExitCode.OK;
    }
  }

  /** One pass over the files, so the figures include reading them and the JIT's warm-up. */
  private int replay(Program program, PortNames names, MessageSink sink, Reports reports)
      throws InterruptedException {
    RunPlan plan =
        options.plan(program, names.names(), options.cores(1), Map.of(), /* repeatable= */ true);
    Duration limit = options.duration();
    try (Ports ports = captures.open(names, plan.cores(), Map.of(), reports::warn);
        Run run = Run.start(plan, ports, sink)) {
      long bytesBefore = Run.allocatedBytesOfProcess();
      if (limit != null && !run.awaitEnd(limit)) {
        ports.stop();
      }
      Summary summary = run.finish();
      long bytes = Run.allocatedBytesOfProcess() - bytesBefore;
      double packets = (double) Math.max(1, summary.received());
      reports.write(
          summary.withSpeed(
              new Summary.Speed(
                  0,
                  SteadyState.round(summary.received() / summary.seconds() / 1e6),
                  SteadyState.round(bytes / packets))));
      return ExitCode.OK;
    }
  }
}
