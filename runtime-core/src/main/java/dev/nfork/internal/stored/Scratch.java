package dev.nfork.internal.stored;

import dev.nfork.internal.effects.MessageSink;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.port.IdlePorts;
import dev.nfork.internal.worker.Continuity;
import dev.nfork.internal.worker.Crew;
import dev.nfork.internal.worker.Line;
import dev.nfork.internal.worker.RunPlan;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;

/** A run that is started, looked at and thrown away, on the calling thread and with no packets. */
public final class Scratch {
  private Scratch() {}

  /**
   * Restores it, and then gives it to a user.
   *
   * @param sink takes the reload handler's messages; the init handler's are not wanted twice
   * @param restore comes before the reload handler, and {@code use} after it
   */
  public static void run(
      RunPlan plan, long startNanos, MessageSink sink, Consumer<Crew> restore, Consumer<Crew> use) {
    AtomicBoolean isHeard = new AtomicBoolean();
    Continuity continuity =
        new Continuity() {
          @Override
          public void restore(Crew crew) {
            restore.accept(crew);
            isHeard.set(true);
          }
        };
    try (OffHeap memory = new OffHeap();
        IdlePorts ports = new IdlePorts(startNanos)) {
      Crew crew =
          new Line(
                  plan.with(continuity),
                  ports,
                  message -> !isHeard.get() || sink.offer(message),
                  memory)
              .openAll();
      crew.init();
      use.accept(crew);
    }
  }
}
