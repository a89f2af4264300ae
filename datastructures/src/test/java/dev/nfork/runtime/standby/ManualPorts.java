package dev.nfork.runtime.standby;

import dev.nfork.internal.port.Arrival;
import dev.nfork.internal.port.Frame;
import dev.nfork.internal.port.PooledQueues;
import dev.nfork.internal.port.Ports;
import dev.nfork.internal.port.Queues;
import dev.nfork.testing.TestPacket;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import java.util.stream.Stream;

/** Live ports whose packets and clock a test supplies. */
final class ManualPorts implements Ports {
  final AtomicLong sent = new AtomicLong();
  volatile boolean isSilent;

  private final PooledQueues.Pool pool = new PooledQueues.Pool(Frame.MIN_CAPACITY);
  private final List<Queue<TestPacket>> waiting;
  private final LongSupplier clock;
  private final long startNanos;
  private volatile boolean isStopped;

  ManualPorts(int cores, LongSupplier clock) {
    this.clock = clock;
    startNanos = clock.getAsLong();
    waiting = Stream.<Queue<TestPacket>>generate(ConcurrentLinkedQueue::new).limit(cores).toList();
  }

  /** What comes to lan on one core. */
  Queue<TestPacket> of(int core) {
    return waiting.get(core);
  }

  @Override
  public Queues open(int core) {
    return new PooledQueues(pool) {
      @Override
      public int receive(Frame[] frames) {
        if (isSilent) {
          of(core).clear();
        }
        int count = 0;
        for (TestPacket next; count < BURST && (next = of(core).poll()) != null; count++) {
          var _ = allocate(frames[count], null);
          new Arrival(next.bytes(), 0).copyTo(frames[count]);
          frames[count].timeNanos = 0;
        }
        return count;
      }

      @Override
      protected void sent(Frame frame) {
        sent.addAndGet(frame.outPorts > 0 && !isSilent ? 1 : 0);
      }

      @Override
      public long clockNanos() {
        return clock.getAsLong();
      }

      @Override
      public boolean isFinished() {
        return isStopped;
      }
    };
  }

  @Override
  public void setSilent(boolean silent) {
    isSilent = silent;
  }

  @Override
  public boolean isReplay() {
    return false;
  }

  @Override
  public long startNanos() {
    return startNanos;
  }

  @Override
  public void stop() {
    isStopped = true;
  }

  @Override
  public void close() {
    pool.close();
  }
}
