package dev.nfork.internal.watchdog;

import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.agrona.LangUtil;
import org.jspecify.annotations.Nullable;

/**
 * For runs that should end by themselves: gives up on a job once one call of a handler has taken
 * too long. A thread cannot be stopped, so the job has threads of its own, which are left behind.
 */
public final class Guard {
  public static final int DEFAULT_LIMIT_SECONDS = 12;

  private final Duration limit;
  private final String advice;
  private final Consumer<String> warnings;
  private final ThreadGroup group = new ThreadGroup("nfork-guarded");
  private final Lookout lookout = new Lookout(group);
  private @Nullable Stall lastSuspect;

  /** {@code advice} ends the message, and says what to do if the handler is only slow. */
  public Guard(Duration limit, String advice, Consumer<String> warnings) {
    this.limit = limit;
    this.advice = advice;
    this.warnings = warnings;
  }

  /**
   * Returns or throws what the job does.
   *
   * @throws StuckHandlerException if a handler passes the limit, or fills the heap before that
   */
  public <T> T run(Callable<T> job) throws InterruptedException {
    FutureTask<T> task = new FutureTask<>(job);
    Thread.ofPlatform().group(group).name("nfork-job").daemon().start(task);
    while (true) {
      try {
        try {
          return task.get(Lookout.INTERVAL.toNanos(), TimeUnit.NANOSECONDS);
        } catch (TimeoutException _) {
          judge();
        }
      } catch (OutOfMemoryError _) {
        // A handler is filling the heap. It is about to get the same error, which ends the job.
      } catch (ExecutionException e) {
        LangUtil.rethrowUnchecked(explain(Objects.requireNonNull(e.getCause())));
      }
    }
  }

  private void judge() {
    lookout.look();
    lookout.handlersBusyFor(Duration.ZERO).stream()
        .findFirst()
        .ifPresent(stall -> lastSuspect = stall);
    lookout.reportSetUp(warnings);
    List<Stall> stuck = lookout.handlersBusyFor(limit);
    if (!stuck.isEmpty()) {
      throw new StuckHandlerException(describe(stuck.getFirst()));
    }
  }

  private String describe(Stall stall) {
    return "a handler has not returned for %d s. It is %s:%s%s\n%s"
        .formatted(
            stall.busy().toSeconds(),
            stall.place(),
            stall.stack(),
            lookout.handlersBusyFor(limit.dividedBy(2)).stream()
                .filter(other -> !other.sharesPlaceWith(stall))
                .map(Stall::place)
                .distinct()
                .map(other -> "\nAnother is " + other + ".")
                .collect(Collectors.joining()),
            advice);
  }

  /** An endless loop that keeps what it makes may run out of memory before it runs out of time. */
  private Throwable explain(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof OutOfMemoryError) {
        Stall thrower = new Stall("", 0, 0);
        thrower.add(Sample.of(cause.getStackTrace()), 0);
        // Only the JVM's first few such errors have a stack.
        Stall stall = thrower.wasSeen() ? thrower : lastSuspect;
        if (stall != null && !stall.isSetUp()) {
          return new StuckHandlerException(
              "a handler ran out of memory before it returned. It was %s:%s"
                  .formatted(stall.place(), stall.stack()));
        }
      }
    }
    return failure;
  }
}
