package dev.nfork.internal.launcher;

import dev.nfork.internal.console.MessageWriter;
import dev.nfork.internal.console.OutputFiles;
import dev.nfork.internal.console.Reports;
import dev.nfork.internal.control.Operator;
import dev.nfork.internal.control.TakeOver;
import dev.nfork.internal.control.Talk;
import dev.nfork.internal.host.Hangup;
import dev.nfork.internal.host.ServiceManager;
import dev.nfork.internal.operate.LinkLog;
import dev.nfork.internal.operate.Metrics;
import dev.nfork.internal.operate.Tracer;
import dev.nfork.internal.options.Assignment;
import dev.nfork.internal.options.CaptureOptions;
import dev.nfork.internal.options.ControlOptions;
import dev.nfork.internal.options.DeviceOptions;
import dev.nfork.internal.options.MessageOptions;
import dev.nfork.internal.options.MtuOptions;
import dev.nfork.internal.options.NamedOutputs;
import dev.nfork.internal.options.NfOptions;
import dev.nfork.internal.options.PortNames;
import dev.nfork.internal.options.WatchOptions;
import dev.nfork.internal.port.Ports;
import dev.nfork.internal.profile.Profiler;
import dev.nfork.internal.program.Program;
import dev.nfork.internal.report.Summary;
import dev.nfork.internal.report.SummaryJson;
import dev.nfork.internal.report.SummaryText;
import dev.nfork.internal.settings.Settings;
import dev.nfork.internal.standby.Pair;
import dev.nfork.internal.standby.Replication;
import dev.nfork.internal.standby.Role;
import dev.nfork.internal.text.UsageException;
import dev.nfork.internal.watchdog.Watchdog;
import dev.nfork.internal.worker.Run;
import dev.nfork.internal.worker.RunPlan;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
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
      description =
          "Write what leaves a port as pcap, or as pcapng by extension; - for standard output.")
  List<String> outputs = new ArrayList<>();

  @Mixin DeviceOptions devices;
  @Mixin MtuOptions mtus;

  @Option(
      names = "--port",
      paramLabel = "PORT",
      description = "A port with no file or device, for an NF that does not name its own.")
  List<String> barePorts = new ArrayList<>();

  @Mixin NfOptions options;

  @Mixin MessageOptions messageOptions;
  @Mixin WatchOptions watch;

  @Mixin ControlOptions control;

  /** Set on a signal, or when the time is up. */
  private volatile boolean stopping;

  @Override
  public Integer call() throws InterruptedException {
    try (Hangup hangup = new Hangup()) {
      return launch(hangup);
    }
  }

  private int launch(Hangup hangup) throws InterruptedException {
    Program program = options.program();
    Map<String, String> out =
        new LinkedHashMap<>(Assignment.parseDistinct("--out", outputs, "PORT=FILE"));
    out.replaceAll((_, file) -> OutputFiles.isStandardOutput(Path.of(file)) ? "-" : file);
    Reports reports = reportsBeside(out.values());

    PortNames ports =
        PortNames.of(
            program.declaration(),
            Stream.of(
                    captures.mentionedPorts(program.declaration()),
                    out.keySet(),
                    devices.mentionedPorts(),
                    barePorts)
                .flatMap(names -> names.stream())
                .toList());
    boolean live = isLive(ports);
    int spare = control.pair.isGiven() ? 1 : 0;
    int cores =
        options.cores(live ? Math.max(1, Runtime.getRuntime().availableProcessors() - spare) : 1);
    Map<String, String> presets = devices.presets(program, ports);
    RunPlan plan =
        options.plan(program, ports.names(), cores, presets, Map.of(), /* repeatable= */ !live);
    mtus.give(ports, plan.mtus());
    var _ = options.duration();
    OutputFiles.check(
        Stream.of(captures.files().stream(), options.inputFiles(), control.pair.inputFiles())
            .flatMap(files -> files)
            .toList(),
        Stream.of(
                out.values().stream().map(Path::of),
                messageOptions.files(),
                Stream.of(options.json, watch.profile, control.state).filter(Objects::nonNull))
            .flatMap(files -> files)
            .toList());
    NamedOutputs named = messageOptions.namedOutputs(plan);
    if (live) {
      named.warnOfUnchecked(reports::warn);
    }
    if (watch.trace < 0) {
      throw new UsageException("--trace takes a number of packets, not " + watch.trace);
    }
    try (Succession succession = new Succession(control, program, live, reports::warn)) {
      Launch launch =
          new Launch(
              plan,
              ports,
              out,
              named,
              presets,
              succession,
              new Operator(succession.sockets()),
              hangup,
              reports);
      try {
        Summary summary = open(launch, live);
        succession.requireSaved();
        launch.operator.close(new Talk.Reply(0, SummaryText.of(summary), SummaryJson.of(summary)));
      } catch (RuntimeException | Error e) {
        launch.operator.close(Talk.Reply.of(e));
        throw e;
      }
    }
    return ExitCode.OK;
  }

  private Reports reportsBeside(Collection<String> captureFiles) {
    if (!captureFiles.contains("-")) {
      return messageOptions.namesStandardOutput()
          ? new Reports(spec.commandLine(), options.json, /* isOutputTaken= */ true)
          : new Reports(spec.commandLine(), options.json);
    }
    long takers =
        Stream.of(
                captureFiles.stream().map(Path::of),
                messageOptions.files(),
                Stream.of(options.json, watch.profile).filter(Objects::nonNull))
            .flatMap(files -> files)
            .filter(OutputFiles::isStandardOutput)
            .count();
    if (takers > 1) {
      throw new UsageException(
          "a capture goes to standard output, so nothing else can; name a file for the other");
    }
    return new Reports(spec.commandLine(), options.json, /* isOutputTaken= */ true);
  }

  /** What has been checked, and is ready to run. */
  private record Launch(
      RunPlan plan,
      PortNames ports,
      Map<String, String> outputs,
      NamedOutputs named,
      Map<String, String> presets,
      Succession succession,
      Operator operator,
      Hangup hangup,
      Reports reports) {}

  private Summary open(Launch launch, boolean live) throws InterruptedException {
    RunPlan plan = launch.plan;
    Reports reports = launch.reports;
    TakeOver takeOver = launch.succession.takeOver();
    Profiler profiler = watch.profile == null ? null : new Profiler(plan);
    Summary summary;
    MessageWriter closed;
    try (Metrics metrics = watch.openMetrics(/* mayBeTaken= */ takeOver != null);
        Ports opened =
            live
                ? devices.open(plan, options, takeOver, reports::warn)
                : captures.open(launch.ports, plan.cores(), launch.outputs, reports::warn);
        MessageWriter messages =
            new MessageWriter(
                reports.people(), spec.commandLine().getErr(), messageOptions.targets(live))) {
      mtus.checkDevices(launch.ports, plan.mtus(), reports::warn);
      RunPlan watched =
          launch.operator.watchedPlan(profiler == null ? plan : profiler.watchedPlan());
      if (watch.trace > 0) {
        watched = watched.observedBy(Tracer.ofFirst(watch.trace, plan.ports(), messages));
      }
      summary = run(watched.with(launch.succession), launch, opened, messages, metrics);
      closed = messages;
    }
    if (!live) {
      launch.named.warnOfUnused(closed.writtenOutputs(), reports::warn);
    }
    reports.write(summary);
    if (profiler != null) {
      watch.save(profiler, summary, reports);
    }
    return summary;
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

  private Summary run(
      RunPlan plan, Launch launch, Ports ports, MessageWriter messages, @Nullable Metrics metrics)
      throws InterruptedException {
    Reports reports = launch.reports;
    Runnable stop =
        () -> {
          stopping = true;
          new ServiceManager(System.getenv()).tell("STOPPING=1");
          messages.setLossless(true);
          ports.stop();
        };
    Supplier<Settings> reread =
        () -> {
          messages.reopen();
          return options.reread(launch.presets);
        };
    try (Signals _ = new Signals(stop, /* savesState= */ control.state != null);
        Watchdog _ =
            new Watchdog(
                reports::warnInLines,
                ports.isReplay(),
                () -> stopping,
                () -> giveUp(ports, messages, reports));
        Run run = start(plan, launch, ports, messages);
        Attendant attendant =
            new Attendant(
                run, launch.operator, launch.succession.replication(), reports, reread, stop)) {
      try {
        launch.hangup.calls(attendant::reloadAndTell);
        messages.setLossless(stopping || ports.isReplay());
        announce(run, launch, metrics);
        launch.succession.close();
        LinkLog links = new LinkLog(plan.ports(), messages);
        if (!watch.await(run, ports, links, options.duration(), spec.commandLine().getErr())) {
          stop.run();
        }
        Summary summary = run.finish();
        links.look(ports.status());
        return summary;
      } finally {
        launch.hangup.close();
        if (metrics != null) {
          metrics.watch(null, null);
        }
      }
    }
  }

  private Run start(RunPlan plan, Launch launch, Ports ports, MessageWriter messages)
      throws InterruptedException {
    Replication replication = launch.succession.replication();
    if (replication != null) {
      replication.prepare(ports);
    }
    Run run = Run.start(plan, ports, messages, devices.spins());
    if (launch.succession.takeOver() != null) {
      TakeOver.leaveCpusToBacklog();
    }
    return run;
  }

  private static void announce(Run run, Launch launch, @Nullable Metrics metrics)
      throws InterruptedException {
    TakeOver takeOver = launch.succession.takeOver();
    Replication replication = launch.succession.replication();
    Pair pair = replication == null ? null : replication.pair();
    if (metrics != null) {
      metrics.watch(run, pair);
      try {
        metrics.listenSoon();
        launch.reports.note("Metrics are on port " + metrics.port() + ".");
      } catch (UsageException e) {
        launch.reports.warn(e.getMessage() + ", so there are no metrics");
      }
    }
    if (!run.crew().ports().isReplay()) {
      run.cpuWarning(takeOver == null ? 0 : takeOver.predecessor()).ifPresent(launch.reports::warn);
      launch.reports.note(
          "Ready: %s is %s on %s. Ctrl-C ends it."
              .formatted(
                  launch.plan.program().declaration().name(),
                  pair != null && pair.role() == Role.STANDBY ? "a standby" : "running",
                  String.join(", ", launch.plan.ports())));
    }
  }

  /** A thread cannot be stopped, so the process ends, with what has been written so far. */
  private static void giveUp(Ports ports, MessageWriter messages, Reports reports) {
    try (messages) {
      reports.note("nfork: giving up on that handler; the outputs end before its packet");
      ports.abandon();
    } finally {
      Signals.exit(ExitCode.SOFTWARE);
    }
  }
}
