package dev.nfork.internal.tx;

import java.util.concurrent.atomic.AtomicLong;

/**
 * A ticket lock: the right to run a transaction that cannot abort, given first come first served.
 */
public final class Turn {
  private final AtomicLong nextTicket = new AtomicLong();

  /** Advanced only by the holder. */
  private final AtomicLong serving = new AtomicLong();

  long takeTicket() {
    return nextTicket.getAndIncrement();
  }

  boolean isServing(long ticket) {
    return serving.get() == ticket;
  }

  void pass() {
    serving.incrementAndGet();
  }
}
