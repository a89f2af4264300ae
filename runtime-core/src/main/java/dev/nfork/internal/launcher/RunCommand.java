package dev.nfork.internal.launcher;

import dev.nfork.internal.port.Ports;
import dev.nfork.internal.program.Program;
import dev.nfork.internal.report.Summary;
import dev.nfork.internal.text.UsageException;
import dev.nfork.internal.worker.Run;
import dev.nfork.internal.worker.RunPlan;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(name = "run", description = "Run an NF on captures or on live ports.", sortOptions = false)
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class RunCommand implements Callable<Integer> {
  @Spec CommandSpec spec;
  @Mixin CaptureOptions captures;

  @Option(
      names = "--out",
      paramLabel = "PORT=FILE",
      description = "Write what leaves a port as pcap, or as pcapng by extension.")
  List<String> outputs = new ArrayList<>();

  @Mixin DeviceOptions devices;

  @Option(
      names = "--port",
      paramLabel = "PORT",
      description = "A port with no file or device, for an NF that does not name its own.")
  List<String> barePorts = new ArrayList<>();

  @Mixin NfOptions options;

  @Option(names = "--log", paramLabel = "FILE", description = "Log here, not to standard error.")
  @Nullable Path log;

  @Option(
      names = "--alerts",
      paramLabel = "FILE",
      description = "Write alerts here, not to standard error.")
  @Nullable Path alerts;

  @Option(
      names = "--file",
      paramLabel = "NAME=FILE",
      description = "Where one of the NF's named outputs goes.")
  List<String> namedOutputs = new ArrayList<>();

  @Override
  public Integer call() throws InterruptedException {
    Reports reports = new Reports(spec.commandLine(), options.json);
    Program program = options.program();
    Map<String, String> out = Assignment.parseDistinct("--out", outputs, "PORT=FILE");
    Map<String, String> named = Assignment.parseDistinct("--file", namedOutputs, "NAME=FILE");
    PortNames ports =
        PortNames.of(
            program.declaration(),
            Stream.of(captures.mentionedPorts(), out.keySet(), devices.mentionedPorts(), barePorts)
                .flatMap(names -> names.stream())
                .toList());
    boolean live = isLive(ports);
    int cores = options.cores(live ? Runtime.getRuntime().availableProcessors() : 1);
    RunPlan plan =
        options.plan(program, ports.names(), cores, Map.of(), Map.of(), /* repeatable= */ !live);
    Duration duration = options.duration();
    checkFiles(out, named);
    Summary summary;
    try (Ports opened =
            live
                ? devices.open(plan, reports::warn)
                : captures.open(ports, cores, out, reports::warn);
        MessageWriter messages =
            new MessageWriter(spec.commandLine().getErr(), log, alerts, named)) {
      summary = run(plan, opened, messages, duration, reports);
    }
    reports.write(summary);
    return ExitCode.OK;
  }

  private boolean isLive(PortNames ports) {
    boolean live = devices.isGiven();
    if (live && (captures.isGiven() || !outputs.isEmpty())) {
      throw new UsageException("a run uses captures (--in, --out) or devices (--dev), not both");
    }
    if (!live && !captures.isGiven()) {
      throw new UsageException(
          "say where packets come from: --in %s=FILE for a capture, or --dev %<s=INTERFACE"
              .formatted(ports.names().getFirst()));
    }
    return live;
  }

  private void checkFiles(Map<String, String> out, Map<String, String> named) {
    OutputFiles.check(
        Stream.concat(captures.files().stream(), options.configs.stream()).toList(),
        Stream.concat(
                Stream.concat(out.values().stream(), named.values().stream()).map(Path::of),
                Stream.of(options.json, log, alerts).filter(Objects::nonNull))
            .toList());
  }

  private static Summary run(
      RunPlan plan, Ports ports, MessageWriter messages, @Nullable Duration limit, Reports reports)
      throws InterruptedException {
    Runnable stop =
        () -> {
          messages.setLossless(true);
          ports.stop();
        };
    try (Signals _ = new Signals(stop);
        Run run = Run.start(plan, ports, messages)) {
      if (!ports.isReplay()) {
        messages.setLossless(false);
        reports.note(
            "Ready: %s is running on %s. Ctrl-C ends it."
                .formatted(plan.program().declaration().name(), String.join(", ", plan.ports())));
      }
      if (limit != null && !run.awaitEnd(limit)) {
        stop.run();
      }
      return run.finish();
    }
  }
}
