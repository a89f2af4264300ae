package dev.nfork.internal.options;

import dev.nfork.internal.console.Reports;
import dev.nfork.internal.measure.ProfiledRun;
import dev.nfork.internal.port.Ports;
import dev.nfork.internal.port.WallClock;
import dev.nfork.internal.profile.Findings;
import dev.nfork.internal.sim.Simulator;
import dev.nfork.internal.traffic.TrafficPorts;
import dev.nfork.internal.worker.RunPlan;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that {@code profile} and {@code tune} share. */
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class ProfileOptions {
  private static final int DEFAULT_SIMULATED_CORES = 16;

  @Option(
      names = "--simulate",
      description = "Use the simulator, for up to 128 cores on any machine.")
  public boolean simulate;

  @Option(
      names = "--packets",
      paramLabel = "N",
      description = "Built-in packets to simulate (default: ${DEFAULT-VALUE}).")
  int packets = 100_000;

  @Option(names = "--html", paramLabel = "FILE", description = "Write the report as one HTML page.")
  public @Nullable Path html;

  @Mixin public WorkloadOptions workload;

  public int cores(Reports reports) {
    int cpus = Runtime.getRuntime().availableProcessors();
    int cores = workload.options.cores(simulate ? DEFAULT_SIMULATED_CORES : cpus);
    if (!simulate && cores > cpus) {
      reports.warn(
          "%d workers share %d CPUs, so most never run side by side; add --simulate"
              .formatted(cores, cpus));
    }
    return simulate ? NfOptions.inRange("--cores", cores, 1, Simulator.MAX_CORES) : cores;
  }

  /** Whether a second run's rate can be compared with the first's. A replay's is its reader's. */
  public boolean isRepeatable() {
    return !workload.isCapture() || (simulate && workload.isRereadable());
  }

  /** On real threads, built-in traffic runs for {@code --seconds} or the duration given. */
  public Findings run(RunPlan plan, Duration byDefault, Reports reports)
      throws InterruptedException {
    Duration limit = workload.options.duration();
    if (simulate) {
      RunPlan seeded = plan.seeded(0, 0, plan.batch());
      int frames = NfOptions.inRange("--packets", packets, 1, 1 << 30);
      return ProfiledRun.simulated(
          seeded,
          clock -> workload.open(seeded, clock, frames, 0, reports),
          reports.failures(),
          limit);
    }
    try (Ports ports = workload.open(plan, new WallClock(), Long.MAX_VALUE, 0, reports)) {
      return ports instanceof TrafficPorts traffic
          ? ProfiledRun.steady(
              plan,
              traffic,
              reports.failures(),
              workload.traffic.flows(),
              Objects.requireNonNullElse(limit, byDefault))
          : ProfiledRun.replayed(plan, ports, reports.failures(), limit);
    }
  }
}
