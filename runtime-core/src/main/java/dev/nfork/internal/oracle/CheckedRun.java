package dev.nfork.internal.oracle;

import dev.nfork.internal.effects.MessageSink;
import dev.nfork.internal.port.Ports;
import dev.nfork.internal.port.WallClock;
import dev.nfork.internal.report.Summary;
import dev.nfork.internal.sim.Bystander;
import dev.nfork.internal.sim.Schedule;
import dev.nfork.internal.sim.Simulator;
import dev.nfork.internal.worker.Run;
import dev.nfork.internal.worker.RunPlan;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * One run, and the first way in which it differs from its serial replay.
 *
 * @param changes how often its settings changed
 */
public record CheckedRun(Summary summary, int changes, Optional<Failure> failure) {
  private static final Duration BETWEEN_CHANGES = Duration.ofMillis(2);

  /**
   * {@code opener} is given the clock for its ports. Unless {@code others} is null, the settings
   * change under the workers, to and from those values.
   */
  public static CheckedRun onThreads(
      RunPlan plan,
      Function<LongSupplier, Ports> opener,
      MessageSink sink,
      @Nullable Map<String, String> others)
      throws InterruptedException {
    Panel panel = new Panel(plan, Objects.requireNonNullElse(others, Map.of()));
    try (Ports ports = opener.apply(new WallClock());
        Run run = Run.start(panel.watchedPlan(), ports, sink)) {
      if (others != null) {
        panel.work(run.crew(), () -> goesOn(run));
      }
      return of(run.finish(), panel, ports);
    }
  }

  private static boolean goesOn(Run run) {
    try {
      return !run.awaitEnd(BETWEEN_CHANGES);
    } catch (InterruptedException _) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  /** The same, in the simulator. */
  public static CheckedRun simulated(
      RunPlan plan,
      Function<LongSupplier, Ports> opener,
      MessageSink sink,
      Schedule schedule,
      @Nullable Map<String, String> others)
      throws InterruptedException {
    Panel panel = new Panel(plan, Objects.requireNonNullElse(others, Map.of()));
    try (Simulator simulator = new Simulator(schedule);
        Ports ports = opener.apply(simulator::clockNanos)) {
      return of(
          simulator.run(panel.watchedPlan(), ports, sink, others == null ? Bystander.NONE : panel),
          panel,
          ports);
    }
  }

  private static CheckedRun of(Summary summary, Panel panel, Ports ports) {
    return new CheckedRun(summary, panel.changeCount(), panel.firstFailure(summary, ports));
  }
}
