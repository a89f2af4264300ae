package dev.nfork.internal.operate;

import dev.nfork.internal.observe.CoreThread;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Reports a worker that stays in the user's code, with its stack. */
public final class Watchdog implements AutoCloseable {
  /** In looks, which are a second apart. */
  private static final int REPORT_AFTER = 5;

  private static final int GIVE_UP_AFTER = 10;

  private final Consumer<String> report;
  private final BooleanSupplier shouldEnd;
  private final Runnable giveUp;
  private final Map<CoreThread, Long> lastSteps = new HashMap<>();
  private final Map<CoreThread, Integer> looks = new HashMap<>();
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(
          Thread.ofPlatform().name("nfork-watchdog").daemon().factory());

  /**
   * Watches the workers that the calling thread's group starts.
   *
   * @param shouldEnd whether the run is only waiting for its workers
   * @param giveUp is called if one is still stuck then
   */
  public Watchdog(Consumer<String> report, BooleanSupplier shouldEnd, Runnable giveUp) {
    this.report = report;
    this.shouldEnd = shouldEnd;
    this.giveUp = giveUp;
    var _ = timer.scheduleWithFixedDelay(this::look, 1, 1, TimeUnit.SECONDS);
  }

  private void look() {
    Thread[] threads = new Thread[2 * Thread.activeCount()];
    for (Thread thread : Arrays.copyOf(threads, Thread.enumerate(threads))) {
      if (thread instanceof CoreThread core) {
        look(core);
      }
    }
  }

  /** A worker that makes steps is never stopped for its stack. */
  private void look(CoreThread core) {
    long steps = core.steps.getOpaque();
    List<StackTraceElement> frames =
        Objects.equals(lastSteps.put(core, steps), steps) ? framesInHandler(core) : List.of();
    int stuck = frames.isEmpty() ? 0 : looks.getOrDefault(core, 0) + 1;
    looks.put(core, stuck);
    if (stuck == REPORT_AFTER) {
      report.accept(
          "a handler on "
              + core.getName()
              + " has not returned for "
              + stuck
              + " s, and that core's packets wait:"
              + frames.stream().map(frame -> "\n\tat " + frame).collect(Collectors.joining()));
    }
    if (stuck >= GIVE_UP_AFTER && shouldEnd.getAsBoolean()) {
      giveUp.run();
    }
  }

  /** Those above the generated code that calls handlers. */
  private static List<StackTraceElement> framesInHandler(Thread thread) {
    List<StackTraceElement> frames = List.of(thread.getStackTrace());
    for (int i = frames.size() - 1; i >= 0; i--) {
      if (frames.get(i).getClassName().contains("_NFork$")) {
        return frames.subList(0, i);
      }
    }
    return List.of();
  }

  @Override
  public void close() {
    timer.shutdownNow();
  }
}
