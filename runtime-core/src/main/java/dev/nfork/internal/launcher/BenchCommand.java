package dev.nfork.internal.launcher;

import dev.nfork.internal.console.Reports;
import dev.nfork.internal.control.ControlSocket;
import dev.nfork.internal.control.Operator;
import dev.nfork.internal.control.Talk;
import dev.nfork.internal.measure.Benchmark;
import dev.nfork.internal.measure.Latency;
import dev.nfork.internal.options.ControlOptions;
import dev.nfork.internal.options.PairOptions;
import dev.nfork.internal.options.ShapeOptions;
import dev.nfork.internal.options.WorkloadOptions;
import dev.nfork.internal.port.Ports;
import dev.nfork.internal.port.WallClock;
import dev.nfork.internal.program.Program;
import dev.nfork.internal.report.Summary;
import dev.nfork.internal.report.SummaryJson;
import dev.nfork.internal.report.SummaryText;
import dev.nfork.internal.standby.Replication;
import dev.nfork.internal.standby.Role;
import dev.nfork.internal.text.UsageException;
import dev.nfork.internal.traffic.Shape;
import dev.nfork.internal.traffic.TrafficPorts;
import dev.nfork.internal.worker.RunPlan;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "bench",
    description = "Measure an NF's speed on built-in traffic from memory, or on captures.",
    sortOptions = false)
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class BenchCommand implements Callable<Integer> {
  private static final Duration DEFAULT_DURATION = Duration.ofSeconds(5);

  @Spec CommandSpec spec;
  @Mixin WorkloadOptions workload;
  @Mixin ShapeOptions shape;

  @Option(
      names = "--rate",
      paramLabel = "PPS|max",
      description =
          "Measure latency at this load, as in 5M, or at the highest that loses under 0.1%%.")
  @Nullable String rate;

  @Option(names = "--control", paramLabel = "PATH", description = ControlOptions.CONTROL_HELP)
  @Nullable Path control;

  @Mixin PairOptions pair;

  @Override
  public Integer call() throws InterruptedException {
    Reports reports = new Reports(spec.commandLine(), workload.options.json);
    Operator operator =
        new Operator(control == null ? List.of() : List.of(ControlSocket.claim(control)));
    try {
      return workload.guarded(reports, () -> bench(operator, reports));
    } finally {
      operator.close(Talk.Reply.of(""));
    }
  }

  private int bench(Operator operator, Reports reports) throws InterruptedException {
    Program program = workload.options.program();
    workload.checkOutputs();
    workload.traffic.shape = shape.shape();
    if (workload.isCapture() && !shape.shape().equals(Shape.PLAIN)) {
      throw new UsageException(
          "--both-ways, --routed, --ipv6, --size and --unsteered shape built-in traffic; leave out"
              + " --in");
    }
    RunPlan plan = workload.plan(program, workload.options.cores(1), Map.of());
    if (rate != null && workload.isCapture()) {
      throw new UsageException("--rate paces built-in traffic; leave out --in");
    }
    if (pair.isGiven() && workload.isCapture()) {
      throw new UsageException("--replicate needs built-in traffic; leave out --in");
    }
    Replication replication =
        pair.open(program, Role.ACTIVE, /* mayBeTaken= */ false, reports::warn);
    Benchmark benchmark =
        new Benchmark(
            operator.watchedPlan(replication == null ? plan : plan.with(replication)),
            reports.failures(),
            run ->
                new Attendant(
                    run,
                    operator,
                    replication,
                    reports,
                    () -> workload.options.reread(workload.presets(program)),
                    run.crew().ports()::stop));
    if (workload.isCapture()) {
      try (Ports ports = workload.open(plan, new WallClock(), 0, 0, reports)) {
        reports.write(benchmark.replay(ports, workload.options.duration()));
        return ExitCode.OK;
      }
    }
    double mpps = rate == null ? 0 : Latency.parse(rate);
    Duration duration = Objects.requireNonNullElse(workload.options.duration(), DEFAULT_DURATION);
    int flows = workload.traffic.flows();
    try (TrafficPorts ports = workload.generate(plan, new WallClock(), Long.MAX_VALUE, 0)) {
      return rate == null
          ? print(benchmark.flatOut(ports, flows, duration), ports.unsoundOutputs(), reports)
          : print(benchmark.paced(ports, flows, duration, mpps), reports);
    }
  }

  private static int print(Summary summary, long unsoundOutputs, Reports reports) {
    reports.write(summary);
    if (unsoundOutputs == 0) {
      return ExitCode.OK;
    }
    reports.note(
        "nfork: %d of the outputs sampled have a wrong length or checksum; after writing to"
                .formatted(unsoundOutputs)
            + " packet.bytes(), call packet.updateChecksums()");
    return ExitCode.SOFTWARE;
  }

  private static int print(Benchmark.Paced paced, Reports reports) {
    Map<String, Object> json = SummaryJson.of(paced.summary());
    json.putAll(paced.latency().json());
    reports.write(SummaryText.of(paced.summary()) + paced.latency().text(), json);
    return ExitCode.OK;
  }
}
