package dev.nfork.internal.operate;

import dev.nfork.internal.host.ServiceManager;
import dev.nfork.internal.text.UsageException;
import dev.nfork.internal.worker.Crew;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;

/** Gives systemd's watchdog a sign of life for as long as every worker answers. */
public final class Heartbeat implements AutoCloseable {
  private static final int BEATS_PER_LIMIT = 4;

  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(
          Thread.ofPlatform().name("nfork-heartbeat").daemon().factory());

  public Heartbeat(Crew crew, ServiceManager manager) {
    manager
        .watchdog()
        .ifPresent(
            limit -> {
              var _ =
                  timer.scheduleWithFixedDelay(
                      () -> beat(crew, manager),
                      0,
                      limit.toNanos() / BEATS_PER_LIMIT,
                      TimeUnit.NANOSECONDS);
            });
  }

  private static void beat(Crew crew, ServiceManager manager) {
    try {
      IntStream.range(0, crew.plan().cores()).forEach(core -> crew.on(core, () -> {}));
      manager.tell("WATCHDOG=1");
    } catch (UsageException _) {
      // A core is stuck, or the run is over.
    }
  }

  @Override
  public void close() {
    timer.shutdown();
  }
}
