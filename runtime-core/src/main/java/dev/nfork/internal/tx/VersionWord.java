package dev.nfork.internal.tx;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.observe.Observed;
import dev.nfork.internal.observe.Steps;

/**
 * The first word of every record: which commit last wrote it, and its lock.
 *
 * <pre>
 * | commit number on that core: 53 bits | core: 9 bits | pinned | locked |
 * </pre>
 */
final class VersionWord {
  /** A commit is writing the record, or about to. */
  static final long LOCKED = 1;

  /** The transaction that has the turn has read the record. Others may read it, but not lock it. */
  static final long PINNED = 2;

  static final int MAX_CORES = 512;
  static final long NEXT_COMMIT = MAX_CORES << 2;

  private VersionWord() {}

  /** The version before a core's first commit. Records start as that of core 0. */
  static long initial(int core) {
    return (long) core << 2;
  }

  private static final int SPINS_BEFORE_YIELD = 200;

  /** A record's version, once no commit is writing it. */
  static long awaitUnlocked(long address) {
    for (int waits = 0; ; waits++) {
      long word = Memory.getLongVolatile(address);
      if ((word & LOCKED) == 0) {
        return word & ~PINNED;
      }
      pause(waits);
    }
  }

  /** Pins a record, and returns its version. The caller has the turn, so any pin is its own. */
  static long pin(long address) {
    while (true) {
      long version = awaitUnlocked(address);
      long pinned = version | PINNED;
      if (Memory.compareAndSetLong(address, version, pinned)
          || Memory.getLongVolatile(address) == pinned) {
        return version;
      }
    }
  }

  static void unpin(long address) {
    long word = Memory.getLongVolatile(address);
    if ((word & PINNED) != 0) {
      Memory.putLongRelease(address, word & ~PINNED);
    }
  }

  /** The core whose commit made a version. */
  static int coreOf(long word) {
    return (int) (word >>> 2) & (MAX_CORES - 1);
  }

  /** Yields in the end, as the core being waited for may have lost its CPU. */
  @SuppressWarnings("ThreadPriorityCheck") // Only speed depends on it.
  static void pause(int waits) {
    if (waits < SPINS_BEFORE_YIELD || Observed.SIMULATED) {
      Steps.spin();
    } else {
      Thread.yield();
    }
  }
}
