package dev.nfork.internal.launcher;

import dev.nfork.internal.port.WallClock;
import dev.nfork.internal.program.Declaration;
import dev.nfork.internal.settings.Parameter;
import dev.nfork.internal.text.UsageException;
import dev.nfork.internal.traffic.TrafficPorts;
import dev.nfork.internal.worker.Run;
import dev.nfork.internal.worker.RunPlan;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;

/**
 * Runs an NF on built-in traffic and scratch state before live ports open, so that the JIT has
 * compiled it by the first real packet. Nothing of that run is kept, counted or written.
 */
final class WarmUp {
  private static final int FLOWS = 1024;
  private static final int NEW_FLOW_EVERY = 64;
  private static final int MAX_CAPACITY = 1 << 16;

  private WarmUp() {}

  static void run(RunPlan live, NfOptions options, Duration duration) throws InterruptedException {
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
    TrafficOptions traffic = new TrafficOptions();
    traffic.flows = FLOWS;
    traffic.newFlowEvery = NEW_FLOW_EVERY;
    try {
      traffic.settings(nf).forEach(small::putIfAbsent);
      RunPlan scratch =
          options.plan(live.program(), live.ports(), 1, Map.of(), small, /* repeatable= */ true);
      try (TrafficPorts ports =
              new TrafficPorts(traffic.plan(scratch), new WallClock(), Long.MAX_VALUE, 0);
          Run run = Run.start(scratch, ports, _ -> true)) {
        var _ = run.awaitEnd(duration);
      }
    } catch (UsageException _) {
      // Built-in traffic does not suit these settings. If they are wrong, the real run says so.
    }
  }
}
