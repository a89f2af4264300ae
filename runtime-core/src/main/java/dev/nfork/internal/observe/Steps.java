package dev.nfork.internal.observe;

import org.jspecify.annotations.Nullable;

/** The points at which the simulator may run another core. It has one thread, which owns this. */
public final class Steps {
  /** Decides which core goes on. */
  public interface Scheduler {
    /** The running core is about to read or write an address, which may be private. */
    void access(long address, boolean writes);

    /** The running core is waiting for another. */
    void spin();
  }

  /** Stands for the address of the ticket lock's two words, which are on the heap. */
  public static final long TURN = 0;

  private static @Nullable Scheduler scheduler;

  private Steps() {}

  public static void setScheduler(@Nullable Scheduler current) {
    scheduler = current;
  }

  public static void access(long address, boolean writes) {
    if (Observed.SIMULATED && scheduler != null) {
      scheduler.access(address, writes);
    }
  }

  /** As {@link Thread#onSpinWait}, for real and simulated cores alike. */
  public static void spin() {
    if (Observed.SIMULATED && scheduler != null) {
      scheduler.spin();
    } else {
      Thread.onSpinWait();
    }
  }
}
