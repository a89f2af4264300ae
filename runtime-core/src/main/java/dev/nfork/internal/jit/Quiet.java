package dev.nfork.internal.jit;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;

/** Waits for the JIT to finish, in a process that is doing nothing else. */
public final class Quiet {
  private static final Duration LOOK = Duration.ofMillis(100);
  private static final int MAX_LOOKS = 30;

  private Quiet() {}

  /** It gives up after a few seconds. */
  public static void await() {
    Duration before = cpuTime();
    for (int look = 0; look < MAX_LOOKS; look++) {
      LockSupport.parkNanos(LOOK.toNanos());
      Duration after = cpuTime();
      if (after.minus(before).compareTo(LOOK.dividedBy(5)) < 0) {
        return;
      }
      before = after;
    }
  }

  /** Of all the process's threads. The JIT itself reports a compilation only once it has ended. */
  public static Duration cpuTime() {
    return ProcessHandle.current().info().totalCpuDuration().orElse(Duration.ZERO);
  }
}
