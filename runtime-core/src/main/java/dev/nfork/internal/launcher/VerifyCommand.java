package dev.nfork.internal.launcher;

import dev.nfork.internal.console.OutputFiles;
import dev.nfork.internal.console.Progress;
import dev.nfork.internal.console.Reports;
import dev.nfork.internal.effects.MessageSink;
import dev.nfork.internal.options.Assignment;
import dev.nfork.internal.options.NfOptions;
import dev.nfork.internal.options.TrafficOptions;
import dev.nfork.internal.options.WorkloadOptions;
import dev.nfork.internal.oracle.CheckedRun;
import dev.nfork.internal.oracle.Failure;
import dev.nfork.internal.oracle.StirredPorts;
import dev.nfork.internal.oracle.Variations;
import dev.nfork.internal.port.Ports;
import dev.nfork.internal.program.Program;
import dev.nfork.internal.report.Json;
import dev.nfork.internal.report.Summary;
import dev.nfork.internal.report.SummaryJson;
import dev.nfork.internal.sim.Schedule;
import dev.nfork.internal.sim.Simulator;
import dev.nfork.internal.stored.Restorer;
import dev.nfork.internal.stored.StateFile;
import dev.nfork.internal.stored.StateImage;
import dev.nfork.internal.traffic.TrafficPorts;
import dev.nfork.internal.worker.RunPlan;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "verify",
    description = "Run an NF under many schedules, and compare each run with a serial one.",
    sortOptions = false)
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class VerifyCommand implements Callable<Integer> {
  private static final int DEFAULT_CORES = 8;
  private static final int DEFAULT_FLOWS = 64;
  private static final int DEFAULT_NEW_FLOW_EVERY = 8;

  @Spec CommandSpec spec;

  @Option(
      names = "--seeds",
      paramLabel = "K",
      description = "How many schedules (default: ${DEFAULT-VALUE}).")
  int seeds = 100;

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "The first seed (default: ${DEFAULT-VALUE}).")
  int firstSeed = 1;

  @Option(
      names = "--packets",
      paramLabel = "N",
      description = "Built-in packets per seed: 1000, or 50000 with --threads.")
  @Nullable Integer packets;

  @Option(
      names = "--threads",
      description = "Use real threads, not the simulator. A seed does not repeat then.")
  boolean threads;

  @Option(
      names = "--abort-at",
      paramLabel = "N",
      description = "Force a conflict at each transaction's Nth shared access, and no other.")
  int abortAt;

  @Option(
      names = "--change",
      paramLabel = "NAME=VALUE",
      description =
          "Switch a live setting to this value and back during each run. By default, verify varies"
              + " them all.")
  List<String> changes = new ArrayList<>();

  @Option(
      names = "--state",
      paramLabel = "FILE",
      description = "Start each run from this saved state.")
  @Nullable Path state;

  @Mixin WorkloadOptions workload;

  private int changesMade;

  @Override
  public Integer call() throws InterruptedException {
    Reports reports = new Reports(spec.commandLine(), workload.options.json);
    return workload.guarded(reports, () -> verify(reports));
  }

  private int verify(Reports reports) throws InterruptedException {
    Program program = workload.options.program();
    workload.checkOutputs();
    workload.requireRereadable();
    NfOptions.inRange("--seeds", seeds, 1, 1 << 30);
    NfOptions.inRange("--seed", firstSeed, 0, 1 << 29);
    RunPlan plan = plan(program);
    if (state == null) {
      return verify(plan, reports);
    }
    OutputFiles.check(
        List.of(state), workload.options.json == null ? List.of() : List.of(workload.options.json));
    // It is not closed, as a run that is given up on may still read it.
    StateImage image = StateFile.read(state, Arena.global());
    return verify(plan.with(new Restorer("in " + state, reports::warn).from(image)), reports);
  }

  /** The other values of live settings; null for runs with no changes. */
  private @Nullable Map<String, String> others(RunPlan plan) {
    if (changes.isEmpty()) {
      return abortAt == 0 && Variations.suit(plan.program().declaration())
          ? Variations.of(plan.settings())
          : null;
    }
    Map<String, String> others = new LinkedHashMap<>();
    changes.stream()
        .map(text -> Assignment.parse("--change", text, "NAME=VALUE"))
        .forEach(each -> others.put(each.name(), each.value()));
    var _ = plan.settings().withTexts(others).replacing(plan.settings());
    return others;
  }

  private int verify(RunPlan plan, Reports reports) throws InterruptedException {
    MessageSink sink = reports.failures();
    Duration limit = workload.options.duration();
    long start = System.nanoTime();
    List<Summary> runs = new ArrayList<>();
    Optional<Failure> failure = Optional.empty();
    try (Progress progress = new Progress(spec.commandLine().getErr())) {
      while (failure.isEmpty()
          && runs.size() < seeds
          && (runs.isEmpty() || limit == null || System.nanoTime() - start < limit.toNanos())) {
        int seed = firstSeed + runs.size();
        CheckedRun result =
            check(
                plan.seeded(
                    seed, ~seed, workload.options.batch == null ? batchOf(seed) : plan.batch()),
                seed,
                sink,
                reports);
        runs.add(result.summary());
        changesMade += result.changes();
        failure = result.failure().map(found -> found.ofSeed(seed));
        progress.show("seed " + runs.size() + " of " + seeds, (double) runs.size() / seeds);
      }
    }
    report(Summary.total(runs, (System.nanoTime() - start) / 1e9), runs.size(), failure, reports);
    return failure.isEmpty() ? ExitCode.OK : ExitCode.SOFTWARE;
  }

  /** Few flows that come and go, in tables with no room to spare, meet most often. */
  private RunPlan plan(Program program) {
    TrafficOptions traffic = workload.traffic;
    traffic.flows = Objects.requireNonNullElse(traffic.flows, DEFAULT_FLOWS);
    if (traffic.newFlowEvery == null && program.declaration().traffic().newFlowEvery() == 0) {
      traffic.newFlowEvery = DEFAULT_NEW_FLOW_EVERY;
    }
    int cores =
        NfOptions.inRange("--cores", workload.options.cores(DEFAULT_CORES), 1, Simulator.MAX_CORES);
    return workload.plan(program, cores, Map.of());
  }

  /** Every other seed runs batches. */
  private static int batchOf(int seed) {
    return seed % 2 == 1 ? 1 : 2 << (seed / 2 % 5);
  }

  private CheckedRun check(RunPlan plan, int seed, MessageSink sink, Reports reports)
      throws InterruptedException {
    Function<LongSupplier, Ports> opener = clock -> open(plan, clock, seed, reports);
    return threads
        ? CheckedRun.onThreads(plan, opener, sink, others(plan))
        : CheckedRun.simulated(
            plan,
            opener,
            sink,
            abortAt > 0 ? new Schedule(seed, false, abortAt) : Schedule.erratic(seed),
            others(plan));
  }

  private Ports open(RunPlan plan, LongSupplier clock, int seed, Reports reports) {
    int frames =
        NfOptions.inRange(
            "--packets",
            Objects.requireNonNullElse(packets, threads ? 50_000 : 1_000),
            1,
            10_000_000);
    if (workload.isCapture()) {
      return workload.open(plan, clock, frames, seed, reports);
    }
    TrafficPorts traffic = workload.generate(plan, clock, frames, seed);
    traffic.shareOutIdleFrames();
    return new StirredPorts(traffic, frames, seed);
  }

  private void report(Summary total, int seedsRun, Optional<Failure> failure, Reports reports) {
    String text =
        failure
            .map(found -> total.nf() + " FAILED: " + found.kind() + "\n" + found.detail())
            .orElse(
                String.format(
                    Locale.ROOT,
                    "%s passed: %,d %s on %d %s cores matched the serial replay.%n  %,d packets,"
                        + " %,d transactions, %,d aborted attempts, at most %d for one handler%s%n",
                    total.nf(),
                    seedsRun,
                    seedsRun == 1 ? "run" : "runs",
                    total.cores(),
                    threads ? "real" : "simulated",
                    total.received(),
                    total.transactions(),
                    total.aborts(),
                    total.maxAttempts() - 1,
                    changesMade == 0
                        ? ""
                        : String.format(Locale.ROOT, "; %,d changes of settings", changesMade)));
    Map<String, Object> json = SummaryJson.of(total);
    json.putAll(
        Json.object(
            "simulated",
            !threads,
            "seeds",
            seedsRun,
            "changes",
            changesMade,
            "passed",
            failure.isEmpty(),
            "difference",
            failure.map(Failure::detail).orElse("")));
    reports.write(text, json);
  }
}
