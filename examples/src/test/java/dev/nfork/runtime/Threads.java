package dev.nfork.runtime;

import dev.nfork.internal.effects.Message;
import dev.nfork.internal.effects.MessageFormat;
import dev.nfork.internal.port.WallClock;
import dev.nfork.internal.program.Program;
import dev.nfork.internal.report.Summary;
import dev.nfork.internal.traffic.TrafficPorts;
import dev.nfork.internal.worker.BuiltInTraffic;
import dev.nfork.internal.worker.Run;
import dev.nfork.internal.worker.RunPlan;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.function.Consumer;

/** Runs a test's NF on real threads, with built-in traffic. */
final class Threads {
  static final int FLOWS = 256;
  static final int FRAMES_PER_CORE = 60_000;

  private static final int ENOUGH_ABORTS = 200;
  private static final int MAX_RUNS = 200;

  private Threads() {}

  /** Checks run after run, until the cores have really got in each other's way. */
  static void contend(Class<?> nf, int cores, int batch, Consumer<Summary> check) throws Exception {
    long aborts = 0;
    for (int run = 0; aborts < ENOUGH_ABORTS; run++) {
      if (run == MAX_RUNS) {
        throw new AssertionError("only " + aborts + " aborts: the test shows nothing");
      }
      Summary summary = run(nf, cores, batch, Map.of());
      check.accept(summary);
      aborts += summary.aborts();
    }
  }

  static Summary run(Class<?> nf, int cores, int batch, Map<String, String> settings)
      throws Exception {
    Program program =
        ServiceLoader.load(Program.class).stream()
            .map(ServiceLoader.Provider::get)
            .filter(candidate -> candidate.declaration().type() == nf)
            .findFirst()
            .orElseThrow();
    RunPlan plan =
        new RunPlan(
            program,
            program.declaration().settings(settings),
            List.of("lan", "wan"),
            cores,
            batch,
            1,
            2);
    try (TrafficPorts ports =
            new TrafficPorts(
                BuiltInTraffic.plan(plan, FLOWS, 0, 0), new WallClock(), FRAMES_PER_CORE, 3);
        Run run = Run.start(plan, ports, Threads::show)) {
      return run.finish();
    }
  }

  private static boolean show(Message message) {
    System.err.println(MessageFormat.of(message));
    return true;
  }
}
