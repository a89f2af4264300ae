package dev.nfork.internal.dpdk;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.port.Frame;
import dev.nfork.internal.port.Queues;
import java.util.Arrays;
import java.util.List;

/** Polls one core's receive queues in turn. Only that core calls it. */
final class Receiver {
  private final RxQueue[] queues;
  private final BufferPool pool;
  private final PortCounts counts;
  private final long mbufs;

  /** How many more frames each queue may give once the run is stopping. */
  private final int[] drainBudgets;

  private int undrainedQueues;
  private int next;
  private long oversize;
  private long chained;
  private long discarded;

  Receiver(List<RxQueue> queues, BufferPool pool, PortCounts counts, OffHeap memory) {
    this.counts = counts;
    this.queues = queues.toArray(RxQueue[]::new);
    this.pool = pool;
    mbufs = memory.allocate((long) Queues.BURST * Long.BYTES);
    drainBudgets = queues.stream().mapToInt(RxQueue::descriptors).toArray();
    undrainedQueues = queues.size();
  }

  /** Takes a burst from the first queue that has one, starting after the last that had. */
  int receive(Frame[] frames, boolean stopping) {
    for (int tried = 0; tried < queues.length; tried++) {
      int index = next;
      next = index + 1 == queues.length ? 0 : index + 1;
      int count = stopping ? drain(index) : queues[index].receive(mbufs);
      if (count > 0) {
        return describe(queues[index], count, frames);
      }
    }
    return 0;
  }

  /** A queue is drained once it is empty, or has given as many frames as it can hold. */
  private int drain(int index) {
    if (drainBudgets[index] <= 0) {
      return 0;
    }
    int count = queues[index].receive(mbufs);
    drainBudgets[index] = count == 0 ? 0 : drainBudgets[index] - count;
    if (drainBudgets[index] <= 0) {
      undrainedQueues--;
    }
    return count;
  }

  private int describe(RxQueue queue, int count, Frame[] frames) {
    int port = queue.port();
    counts.add(port, PortCounts.Count.RECEIVED, count);
    int maxLength = queue.maxLength();
    long array = mbufs;
    int accepted = 0;
    for (int i = 0; i < count; i++) {
      long slot = array + (long) i * Long.BYTES;
      long mbuf = Memory.getLong(slot);
      int length = Mbuf.length(mbuf);
      long address = Mbuf.bufferStart(mbuf) + Frame.MIN_HEADROOM;
      boolean usual =
          Mbuf.headroom(mbuf) == Frame.MIN_HEADROOM && !Mbuf.isChained(mbuf) && length <= maxLength;
      if (usual || mend(slot, address, maxLength)) {
        Frame frame = frames[accepted++];
        frame.address = address;
        frame.length = length;
        frame.port = port;
        frame.timeNanos = 0;
        frame.handle = mbuf;
      }
    }
    return accepted;
  }

  /**
   * Moves a frame to its usual place, as when a driver used headroom to put back a VLAN tag, or
   * frees one that cannot be handled.
   */
  private boolean mend(long slot, long address, int maxLength) {
    long mbuf = Memory.getLong(slot);
    int length = Mbuf.length(mbuf);
    if (length > maxLength || address + length > Mbuf.bufferEnd(mbuf)) {
      oversize++;
    } else if (Mbuf.isChained(mbuf)) {
      chained++;
    } else {
      Memory.copy(Mbuf.data(mbuf), address, length);
      return true;
    }
    pool.free(slot, 1);
    return false;
  }

  /**
   * Frees what waits, as far as a queue can hold, so that none of it is stale when the ports speak
   * again.
   */
  void discardSlowly(boolean stopping) {
    for (int index = 0; index < queues.length; index++) {
      int count = 1;
      for (int left = queues[index].descriptors(); left > 0 && count > 0; left -= count) {
        count = stopping ? drain(index) : queues[index].receive(mbufs);
        if (count > 0) {
          counts.add(queues[index].port(), PortCounts.Count.RECEIVED, count);
          discarded += count;
          pool.free(mbufs, count);
        }
      }
    }
  }

  /** Takes nothing more, whatever waits. */
  void giveUp() {
    Arrays.fill(drainBudgets, 0);
    undrainedQueues = 0;
  }

  boolean isDrained() {
    return undrainedQueues == 0;
  }

  long oversize() {
    return oversize;
  }

  long discarded() {
    return discarded;
  }

  long chained() {
    return chained;
  }
}
