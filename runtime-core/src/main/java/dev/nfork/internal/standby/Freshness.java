package dev.nfork.internal.standby;

import java.util.concurrent.atomic.AtomicLong;

/**
 * How recent the standby's state is, as either end knows it. The pair's thread writes it, and any
 * may read it.
 */
final class Freshness {
  /** Further behind than this, it does not count as in sync. */
  private static final long MOST_LAG_NANOS = 1_000_000_000;

  private final AtomicLong snapshots = new AtomicLong();

  /** The standby has all that was committed before this time. */
  private volatile long asOfNanos;

  private volatile boolean isFollowing;

  Freshness(long nowNanos) {
    asOfNanos = nowNanos;
  }

  void beginSnapshot() {
    isFollowing = false;
    snapshots.incrementAndGet();
  }

  void lose() {
    isFollowing = false;
  }

  /** Returns whether this is the first whole state since the last snapshot began. */
  boolean reach(long timeNanos) {
    boolean isFirst = !isFollowing;
    asOfNanos = timeNanos;
    isFollowing = true;
    return isFirst;
  }

  long lagNanos(long nowNanos) {
    return Math.max(0, nowNanos - asOfNanos);
  }

  boolean isInSync(long nowNanos) {
    return isFollowing && lagNanos(nowNanos) < MOST_LAG_NANOS;
  }

  boolean hasReached(long timeNanos) {
    return asOfNanos - timeNanos > 0;
  }

  long snapshots() {
    return snapshots.get();
  }
}
