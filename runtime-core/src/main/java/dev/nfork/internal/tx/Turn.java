package dev.nfork.internal.tx;

import dev.nfork.internal.observe.Steps;
import dev.nfork.internal.settings.Settings;
import java.util.concurrent.atomic.AtomicLong;

/**
 * A ticket lock: the right to run a transaction that cannot abort, given first come first served.
 */
public final class Turn {
  private static final long NO_NUMBER = -1;

  private final AtomicLong nextNumber = new AtomicLong();

  /** Advanced only by the holder. */
  private final AtomicLong serving = new AtomicLong();

  /** Replaced only by the holder, so that no change can abort the attempt that has the turn. */
  volatile Edition edition;

  public Turn(Settings settings) {
    edition = new Edition(0, settings);
  }

  /** The settings in force. */
  public Edition edition() {
    return edition;
  }

  /**
   * One core's place in the line. Its number is in a field from the moment that it is drawn, so a
   * throwable that ends the wait cannot lose it, and leave all later numbers waiting for ever.
   */
  final class Ticket {
    private long number = NO_NUMBER;
    private boolean served;

    /** Returns once every earlier ticket has been passed on. */
    void await() {
      if (number == NO_NUMBER) {
        Steps.access(Steps.TURN, true);
        number = nextNumber.getAndIncrement();
      }
      for (int waits = 0; serving.get() != number; waits++) {
        VersionWord.pause(waits);
      }
      Steps.access(Steps.TURN, false);
      served = true;
    }

    boolean isDrawn() {
      return number != NO_NUMBER;
    }

    boolean isServed() {
      return served;
    }

    /** Passes on a drawn ticket. If its wait was cut short, this waits the rest. */
    void pass() {
      if (!served) {
        await();
      }
      Steps.access(Steps.TURN, true);
      serving.set(number + 1);
      number = NO_NUMBER;
      served = false;
    }
  }
}
