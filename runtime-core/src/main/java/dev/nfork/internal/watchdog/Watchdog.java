package dev.nfork.internal.watchdog;

import java.time.Duration;
import java.util.Collections;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** For {@code run}: reports a handler that does not return, and lets the other cores go on. */
public final class Watchdog implements AutoCloseable {
  private static final Duration REPORT_AFTER = Duration.ofSeconds(5);
  private static final Duration GIVE_UP_AFTER = Duration.ofSeconds(10);

  private final Consumer<String> report;
  private final boolean isReplay;
  private final BooleanSupplier isStopping;
  private final Runnable giveUp;
  private final Lookout lookout = new Lookout(Thread.currentThread().getThreadGroup());
  private final Set<Stall> reported = Collections.newSetFromMap(new WeakHashMap<>());
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(
          Thread.ofPlatform().name("nfork-watchdog").daemon().factory());

  /**
   * Watches the workers that the calling thread's group starts.
   *
   * @param giveUp is called if a handler keeps a replay or a stop from ending. Only a stop gives up
   *     on setting up
   */
  public Watchdog(
      Consumer<String> report, boolean isReplay, BooleanSupplier isStopping, Runnable giveUp) {
    this.report = report;
    this.isReplay = isReplay;
    this.isStopping = isStopping;
    this.giveUp = giveUp;
    long millis = Lookout.INTERVAL.toMillis();
    var _ = timer.scheduleWithFixedDelay(this::look, millis, millis, TimeUnit.MILLISECONDS);
  }

  private void look() {
    lookout.look();
    lookout.reportSetUp(report);
    for (Stall stall : lookout.handlersBusyFor(REPORT_AFTER)) {
      if (reported.add(stall)) {
        report.accept(
            "a handler on %s has not returned for %d s, and that core's packets wait. It is %s:%s"
                .formatted(stall.thread, stall.busy().toSeconds(), stall.place(), stall.stack()));
      }
    }
    if (lookout.busyFor(GIVE_UP_AFTER).stream()
        .anyMatch(stall -> isStopping.getAsBoolean() || (isReplay && !stall.isSetUp()))) {
      giveUp.run();
    }
  }

  @Override
  public void close() {
    timer.shutdownNow();
  }
}
