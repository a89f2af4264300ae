package dev.nfork.internal.tx;

import dev.nfork.internal.observe.Steps;
import java.util.concurrent.atomic.AtomicLong;

/**
 * A ticket lock: the right to run a transaction that cannot abort, given first come first served.
 */
public final class Turn {
  private final AtomicLong nextTicket = new AtomicLong();

  /** Advanced only by the holder. */
  private final AtomicLong serving = new AtomicLong();

  /** Returns once every earlier caller has passed the turn on. */
  void await() {
    Steps.access(Steps.TURN, true);
    long ticket = nextTicket.getAndIncrement();
    for (int waits = 0; serving.get() != ticket; waits++) {
      VersionWord.pause(waits);
    }
    Steps.access(Steps.TURN, false);
  }

  void pass() {
    Steps.access(Steps.TURN, true);
    serving.incrementAndGet();
  }
}
