package dev.nfork.internal.worker;

import dev.nfork.internal.program.Timer;

/**
 * When one periodic handler is due. On live ports, periods that were missed are skipped. On a
 * replay each is run, but after {@link #MAX_IDLE_RUNS} with no packet between them the handler
 * rests until the next packet, so a gap of years costs no more than a short one.
 */
final class Period {
  static final int MAX_IDLE_RUNS = 64;

  final String name;
  private final boolean restsInGaps;
  final Runnable handler;
  private long nanos;
  private long dueNanos;
  private int idleRuns;

  Period(String name, long startNanos, boolean restsInGaps, Runnable handler) {
    this.name = name;
    this.restsInGaps = restsInGaps;
    this.handler = handler;
    dueNanos = startNanos;
  }

  /** A new period counts from the last run, or from the start. */
  void setNanos(long period) {
    dueNanos += period - nanos;
    nanos = period;
  }

  /** When it last ran, or the start. */
  long lastNanos() {
    return dueNanos - nanos;
  }

  void resumeFrom(long lastNanos) {
    dueNanos = lastNanos + nanos;
  }

  /** As {@link Timer#dueNanos}. */
  long dueNanos() {
    return idleRuns == MAX_IDLE_RUNS ? Long.MAX_VALUE : dueNanos;
  }

  void sawPacket(long timeNanos) {
    if (idleRuns == MAX_IDLE_RUNS) {
      dueNanos = Math.max(dueNanos, timeNanos);
    }
    idleRuns = 0;
  }

  /** Moves on to the first period after {@code nowNanos}. */
  void advance(long nowNanos) {
    dueNanos += ((nowNanos - dueNanos) / nanos + 1) * nanos;
    idleRuns += restsInGaps ? 1 : 0;
  }
}
