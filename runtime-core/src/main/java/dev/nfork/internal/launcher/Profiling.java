package dev.nfork.internal.launcher;

import dev.nfork.internal.effects.MessageSink;
import dev.nfork.internal.port.Ports;
import dev.nfork.internal.port.WallClock;
import dev.nfork.internal.profile.Profiler;
import dev.nfork.internal.report.Profile;
import dev.nfork.internal.report.Summary;
import dev.nfork.internal.sim.Schedule;
import dev.nfork.internal.sim.Simulator;
import dev.nfork.internal.traffic.TrafficPorts;
import dev.nfork.internal.worker.Run;
import dev.nfork.internal.worker.RunPlan;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that {@code profile} and {@code tune} share, and one profiled run. */
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class Profiling {
  private static final int DEFAULT_SIMULATED_CORES = 16;

  @Option(
      names = "--simulate",
      description = "Use the simulator, for up to 128 cores on any machine.")
  boolean simulate;

  @Option(
      names = "--packets",
      paramLabel = "N",
      description = "Built-in packets to simulate (default: ${DEFAULT-VALUE}).")
  int packets = 100_000;

  @Option(names = "--html", paramLabel = "FILE", description = "Write the report as one HTML page.")
  @Nullable Path html;

  @Mixin Workload workload;

  record Result(Profile profile, Summary summary) {}

  int cores(Reports reports) {
    int cpus = Runtime.getRuntime().availableProcessors();
    int cores = workload.options.cores(simulate ? DEFAULT_SIMULATED_CORES : cpus);
    if (!simulate && cores > cpus) {
      reports.warn(
          "%d workers share %d CPUs, so most never run side by side; add --simulate"
              .formatted(cores, cpus));
    }
    return simulate ? NfOptions.inRange("--cores", cores, 1, Simulator.MAX_CORES) : cores;
  }

  /** On real threads, built-in traffic runs for {@code --seconds} or the duration given. */
  Result run(RunPlan plan, Duration byDefault, Reports reports) throws InterruptedException {
    MessageSink sink = Workload.failuresTo(reports);
    Duration limit = workload.options.duration();
    if (simulate) {
      return simulate(plan.seeded(0, 0, plan.batch()), sink, limit, reports);
    }
    Profiler profiler = new Profiler(plan);
    try (Ports ports = workload.open(plan, new WallClock(), Long.MAX_VALUE, 0, reports);
        Run run = Run.start(profiler.watchedPlan(), ports, sink)) {
      if (ports instanceof TrafficPorts traffic) {
        double mpps =
            SteadyState.measure(
                    run, workload.traffic.flows(), Objects.requireNonNullElse(limit, byDefault))
                .mpps();
        ports.stop();
        Summary summary = run.finish();
        return new Result(profiler.profile(summary, mpps, traffic.demand()), summary);
      }
      if (limit != null && !run.awaitEnd(limit)) {
        ports.stop();
      }
      Summary summary = run.finish();
      return new Result(profiler.profile(summary, summary.meanMpps(), List.of()), summary);
    }
  }

  private Result simulate(RunPlan plan, MessageSink sink, @Nullable Duration limit, Reports reports)
      throws InterruptedException {
    Profiler profiler = new Profiler(plan);
    try (Simulator simulator = new Simulator(Schedule.timed());
        Ports ports =
            workload.open(
                plan,
                simulator::clockNanos,
                NfOptions.inRange("--packets", packets, 1, 1 << 30),
                0,
                reports)) {
      CompletableFuture<@Nullable Void> timeout = new CompletableFuture<>();
      if (limit != null) {
        var _ =
            timeout
                .completeOnTimeout(null, limit.toNanos(), TimeUnit.NANOSECONDS)
                .thenRun(ports::stop);
      }
      Summary summary = simulator.run(profiler.watchedPlan(), ports, sink);
      timeout.cancel(false);
      if (ports instanceof TrafficPorts traffic) {
        double seconds = summary.seconds() - (double) traffic.introductionNanos() / 1e9;
        double mpps =
            seconds > 0
                ? SteadyState.round((double) summary.received() / seconds / 1e6)
                : summary.meanMpps();
        return new Result(profiler.profile(summary, mpps, traffic.demand()), summary);
      }
      return new Result(profiler.profile(summary, summary.meanMpps(), List.of()), summary);
    }
  }
}
