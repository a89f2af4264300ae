package dev.nfork.internal.launcher;

import dev.nfork.internal.port.Ports;
import dev.nfork.internal.port.WallClock;
import dev.nfork.internal.program.Program;
import dev.nfork.internal.report.Summary;
import dev.nfork.internal.report.SummaryJson;
import dev.nfork.internal.report.SummaryText;
import dev.nfork.internal.text.UsageException;
import dev.nfork.internal.traffic.Pacing;
import dev.nfork.internal.traffic.TrafficPorts;
import dev.nfork.internal.worker.Run;
import dev.nfork.internal.worker.RunPlan;
import java.time.Duration;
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
  @Mixin Workload workload;

  @Option(
      names = "--rate",
      paramLabel = "PPS|max",
      description =
          "Measure latency at this load, as in 5M, or at the highest that loses under 0.1%%.")
  @Nullable String rate;

  @Override
  public Integer call() throws InterruptedException {
    Reports reports = new Reports(spec.commandLine(), workload.options.json);
    Program program = workload.options.program();
    workload.checkOutputs();
    RunPlan plan = workload.plan(program, workload.options.cores(1), Map.of());
    if (rate != null && workload.isCapture()) {
      throw new UsageException("--rate paces built-in traffic; leave out --in");
    }
    return rate != null
        ? pace(plan, Latency.parse(rate), reports)
        : workload.isCapture() ? replay(plan, reports) : generate(plan, reports);
  }

  private int generate(RunPlan plan, Reports reports) throws InterruptedException {
    Duration duration = Objects.requireNonNullElse(workload.options.duration(), DEFAULT_DURATION);
    try (TrafficPorts ports = workload.generate(plan, new WallClock(), Long.MAX_VALUE, 0);
        Run run = Run.start(plan, ports, Workload.failuresTo(reports))) {
      Summary.Speed speed = SteadyState.measure(run, workload.traffic.flows(), duration);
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

  private int pace(RunPlan plan, double mpps, Reports reports) throws InterruptedException {
    int flows = workload.traffic.flows();
    try (TrafficPorts ports = workload.generate(plan, new WallClock(), Long.MAX_VALUE, 0)) {
      Pacing pacing = ports.pace();
      try (Run run = Run.start(plan, ports, Workload.failuresTo(reports), /* spins= */ true)) {
        SteadyState.warmUp(run, flows);
        double offered =
            mpps > 0
                ? mpps
                : Latency.search(
                    run, pacing, SteadyState.sample(run, flows, Duration.ofSeconds(1)).mpps());
        // The JIT compiles the paced way anew.
        Latency.offer(run, pacing, offered);
        SteadyState.warmUp(run, 0);
        Latency.offer(run, pacing, offered);
        Summary.Speed speed =
            SteadyState.sample(
                run,
                flows,
                Objects.requireNonNullElse(workload.options.duration(), DEFAULT_DURATION));
        Latency.Result result = new Latency.Result(offered, pacing.take());
        ports.stop();
        Summary summary = run.finish().withSpeed(speed);
        Map<String, Object> json = SummaryJson.of(summary);
        json.putAll(result.json());
        reports.write(SummaryText.of(summary) + result.text(), json);
        return ExitCode.OK;
      }
    }
  }

  /** One pass over the files, so the figures include reading them and the JIT's warm-up. */
  private int replay(RunPlan plan, Reports reports) throws InterruptedException {
    Duration limit = workload.options.duration();
    try (Ports ports = workload.open(plan, new WallClock(), 0, 0, reports);
        Run run = Run.start(plan, ports, Workload.failuresTo(reports))) {
      long bytesBefore = Run.allocatedBytesOfProcess();
      if (limit != null && !run.awaitEnd(limit)) {
        ports.stop();
      }
      Summary summary = run.finish();
      long bytes = Run.allocatedBytesOfProcess() - bytesBefore;
      double packets = (double) Math.max(1, summary.received());
      reports.write(
          summary.withSpeed(
              new Summary.Speed(0, summary.meanMpps(), SteadyState.round(bytes / packets))));
      return ExitCode.OK;
    }
  }
}
