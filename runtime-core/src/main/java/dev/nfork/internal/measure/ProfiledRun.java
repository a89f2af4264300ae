package dev.nfork.internal.measure;

import dev.nfork.internal.effects.MessageSink;
import dev.nfork.internal.port.Ports;
import dev.nfork.internal.profile.Findings;
import dev.nfork.internal.profile.Profiler;
import dev.nfork.internal.profile.SteadyPart;
import dev.nfork.internal.report.Summary;
import dev.nfork.internal.sim.Schedule;
import dev.nfork.internal.sim.Simulator;
import dev.nfork.internal.traffic.TrafficPorts;
import dev.nfork.internal.worker.Run;
import dev.nfork.internal.worker.RunPlan;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Makes one run under the profiler. */
public final class ProfiledRun {
  private static final String ALL_WARM_UP =
      "Most of these packets open their flows, so the warm-up is part of this profile. To leave it"
          + " out, give --packets at least twice --flows.";

  private ProfiledRun() {}

  /** On real threads and built-in traffic, after a warm-up. */
  public static Findings steady(
      RunPlan plan, TrafficPorts ports, MessageSink sink, int flows, Duration duration)
      throws InterruptedException {
    AtomicBoolean hasBegun = new AtomicBoolean();
    AtomicBoolean hasEnded = new AtomicBoolean();
    Profiler profiler =
        new Profiler(plan, new SteadyPart(_ -> hasBegun.get(), hasEnded::get), System::nanoTime);
    try (Run run = Run.start(profiler.watchedPlan(), ports, sink)) {
      SteadyState.warmUp(run, flows);
      hasBegun.set(true);
      double mpps = SteadyState.sample(run, flows, duration).meanMpps();
      hasEnded.set(true);
      ports.stop();
      return profiler.findings(run.finish(), mpps, ports.demand(), List.of());
    }
  }

  /** On real threads, until the captures end or the time is up. */
  public static Findings replayed(
      RunPlan plan, Ports ports, MessageSink sink, @Nullable Duration limit)
      throws InterruptedException {
    Profiler profiler = new Profiler(plan);
    try (Run run = Run.start(profiler.watchedPlan(), ports, sink)) {
      if (limit != null && !run.awaitEnd(limit)) {
        ports.stop();
      }
      return profiler.findings(run.finish());
    }
  }

  /** In the simulator, whose clock {@code opener} is given. The limit is in real time. */
  public static Findings simulated(
      RunPlan plan,
      Function<LongSupplier, Ports> opener,
      MessageSink sink,
      @Nullable Duration limit)
      throws InterruptedException {
    try (Simulator simulator = new Simulator(Schedule.timed());
        Ports ports = opener.apply(simulator::clockNanos)) {
      SteadyPart steady =
          ports instanceof TrafficPorts traffic && traffic.isMostlySteady()
              ? new SteadyPart(traffic::hasOpenedOn, traffic::hasEnded)
              : SteadyPart.WHOLE_RUN;
      Profiler profiler = new Profiler(plan, steady, simulator::clockNanos);
      CompletableFuture<@Nullable Void> timeout = new CompletableFuture<>();
      if (limit != null) {
        var _ =
            timeout
                .completeOnTimeout(null, limit.toNanos(), TimeUnit.NANOSECONDS)
                .thenRun(ports::stop);
      }
      Summary summary = simulator.run(profiler.watchedPlan(), ports, sink);
      timeout.cancel(false);
      if (!(ports instanceof TrafficPorts traffic)) {
        return profiler.findings(summary);
      }
      double seconds = summary.seconds() - (double) traffic.introductionNanos() / 1e9;
      return profiler.findings(
          summary,
          seconds > 0
              ? SteadyState.round((double) summary.received() / seconds / 1e6)
              : summary.meanMpps(),
          traffic.demand(),
          traffic.isMostlySteady() || summary.aborts() == 0 ? List.of() : List.of(ALL_WARM_UP));
    }
  }
}
