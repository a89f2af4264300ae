package dev.nfork.internal.worker;

import dev.nfork.internal.chain.Lane;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/**
 * Holds every worker between two bursts. None goes on to empty its inbox until all have stopped
 * receiving, so no packet is on its way from one to another.
 */
final class Pause implements AutoCloseable {
  private final CountDownLatch stopped;
  private final CountDownLatch emptied;
  private final CountDownLatch over = new CountDownLatch(1);

  Pause(int cores) {
    stopped = new CountDownLatch(cores);
    emptied = new CountDownLatch(cores);
  }

  /** A worker's errand. */
  void hold(Lane lane) {
    try {
      stopped.countDown();
      stopped.await();
      while (over.getCount() > 0 && !lane.isSettled()) {
        var _ = lane.takeHandedOver();
      }
      emptied.countDown();
      over.await();
    } catch (InterruptedException e) {
      throw new IllegalStateException("nothing interrupts a worker", e);
    }
  }

  /** Says whether all were held in time. */
  boolean awaitAll(Duration patience) throws InterruptedException {
    return emptied.await(patience.toNanos(), TimeUnit.NANOSECONDS);
  }

  /** Lets them go on, also one that has yet to come. */
  @Override
  public void close() {
    over.countDown();
    while (stopped.getCount() > 0) {
      stopped.countDown();
    }
  }
}
