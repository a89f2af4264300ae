package dev.nfork.internal.capture;

import java.util.concurrent.atomic.AtomicLongArray;

/**
 * The clock of a replay, and the barrier that moves it. Core 0 takes a step at the end of each
 * window, and takes the next only after every core has reached that one. Steps are numbered, since
 * two in a row may have the same time. Nobody waits here: a core that is early polls again.
 */
final class ReplayClock {
  /** Keeps the cores' reports two cache lines apart. */
  private static final int STRIDE = 16;

  private static final int REACHED_STEP = 0;
  private static final int NEXT_TIMER = 1;

  private final int cores;

  /** Each core writes its own. */
  private final AtomicLongArray reports;

  /** The times of even and odd steps. A core is at most one step behind, so two are enough. */
  private final long[] times = new long[2];

  /** Core 0 writes it, after the step's time. */
  private volatile long step = 1;

  ReplayClock(int cores, long startNanos) {
    this.cores = cores;
    reports = new AtomicLongArray(cores * STRIDE);
    times[1] = startNanos;
  }

  long step() {
    return step;
  }

  long nanosAt(long number) {
    return times[(int) number & 1];
  }

  void stepTo(long nanos) {
    long next = step + 1;
    times[(int) next & 1] = nanos;
    step = next;
  }

  /** Publishes all that a core has done up to a step. */
  void reach(int core, long number, long nextTimerNanos) {
    reports.setPlain(core * STRIDE + NEXT_TIMER, nextTimerNanos);
    reports.setRelease(core * STRIDE + REACHED_STEP, number);
  }

  boolean isReachedByAll() {
    for (int core = 0; core < cores; core++) {
      if (reports.getAcquire(core * STRIDE + REACHED_STEP) != step) {
        return false;
      }
    }
    return true;
  }

  /** Once all have reached the step: when a core next has work without a frame. */
  long earliestTimerNanos() {
    long earliest = Long.MAX_VALUE;
    for (int core = 0; core < cores; core++) {
      earliest = Math.min(earliest, reports.getPlain(core * STRIDE + NEXT_TIMER));
    }
    return Math.max(earliest, nanosAt(step));
  }
}
