package dev.nfork.internal.measure;

import dev.nfork.internal.port.Ports;
import dev.nfork.internal.port.WallClock;
import dev.nfork.internal.program.Declaration;
import dev.nfork.internal.settings.Parameter;
import dev.nfork.internal.text.UsageException;
import dev.nfork.internal.traffic.Shape;
import dev.nfork.internal.traffic.TrafficPorts;
import dev.nfork.internal.watchdog.Guard;
import dev.nfork.internal.worker.BuiltInTraffic;
import dev.nfork.internal.worker.Run;
import dev.nfork.internal.worker.RunPlan;
import dev.nfork.internal.workload.Workload;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Runs an NF on built-in traffic and scratch state before live ports open, so that the JIT has
 * compiled it by the first real packet. Nothing of that run is kept, counted or written.
 */
public final class WarmUp {
  private static final int FLOWS = 1024;
  private static final int NEW_FLOW_EVERY = 64;
  private static final int MAX_CAPACITY = 1 << 16;

  private WarmUp() {}

  /**
   * {@code replan} gives the same NF on one core, with some settings overridden. A routed run has
   * ports with addresses.
   */
  public static void run(
      RunPlan live,
      boolean isRouted,
      Function<Map<String, String>, RunPlan> replan,
      Duration duration,
      Consumer<String> warnings)
      throws InterruptedException {
    Declaration nf = live.program().declaration();
    Map<String, String> small = new HashMap<>();
    for (Parameter<?> parameter : nf.parameters()) {
      if (parameter.name().endsWith(".capacity")
          && !nf.derivedDefaults().containsKey(parameter.name())) {
        small.put(
            parameter.name(),
            Integer.toString(Math.min(MAX_CAPACITY, live.settings().getInt(parameter.name()))));
      }
    }
    try {
      BuiltInTraffic.settings(nf, FLOWS).forEach(small::putIfAbsent);
      RunPlan scratch = replan.apply(small);
      new Guard(
              Duration.ofSeconds(Guard.DEFAULT_LIMIT_SECONDS),
              "This was in the warm-up, on built-in traffic; --warm-up 0 leaves that out.",
              warnings)
          .run(() -> exercise(scratch, isRouted, duration));
    } catch (UsageException _) {
      // Built-in traffic does not suit these settings. If they are wrong, the real run says so.
    }
  }

  private static boolean exercise(RunPlan plan, boolean isRouted, Duration duration)
      throws InterruptedException {
    Shape shape = new Shape(false, isRouted, false, List.of(), false);
    try (TrafficPorts traffic =
            new TrafficPorts(
                new Workload(FLOWS, 0, NEW_FLOW_EVERY, shape).plan(plan),
                new WallClock(),
                Long.MAX_VALUE,
                0);
        Ports ports = isRouted ? Gateways.around(traffic, plan.ports().size()) : traffic;
        Run run = Run.start(plan, ports, _ -> true)) {
      return run.awaitEnd(duration);
    }
  }
}
