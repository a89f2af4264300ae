package dev.nfork.internal.sim;

import dev.nfork.internal.observe.Here;
import dev.nfork.internal.packet.PacketBuffer;
import dev.nfork.internal.sets.Visit;
import dev.nfork.internal.worker.Observer;
import dev.nfork.internal.worker.Task;
import org.agrona.collections.LongHashSet;

/**
 * One core's place in a simulation. As its worker's observer, it charges for packets and handlers.
 */
final class VirtualCore implements Observer, Comparable<VirtualCore> {
  /** Short attempts, which are nearly all, never read the real clock. */
  private static final int UNTIMED_SWITCHES = 32;

  private static final long OVERDUE_NANOS = 2_000_000_000L;

  final int index;
  final Here here;

  /** The shared records that the running transaction has touched. */
  final LongHashSet touched = new LongHashSet();

  long nanos;

  /** The shared accesses of the running transaction, over all its attempts. */
  int accesses;

  /** Counts the starts and ends of calls into the NF. */
  long calls;

  /** Whether it was waiting for another core when it was last suspended. */
  boolean spinning;

  private boolean inCall;
  private long switchesInCall;
  private long timedSinceNanos;

  VirtualCore(int index, Here here) {
    this.index = index;
    this.here = here;
  }

  @Override
  public void burst(PacketBuffer[] packets, int count) {
    nanos += (long) count * Costs.PACKET;
    markCall(true);
  }

  @Override
  public void attempting(int position, PacketBuffer packet, Visit<?> visit) {
    nanos += Costs.ATTEMPT;
    markCall(true);
  }

  @Override
  public void attemptingTask() {
    nanos += Costs.ATTEMPT;
    markCall(true);
  }

  @Override
  public void settled(int first, int end) {
    forgetTransaction();
  }

  @Override
  public void settled(Task task, int number, byte[] state) {
    forgetTransaction();
  }

  /**
   * Counts a chance to switch cores, and says whether this call has taken seconds of real time. It
   * may never end, and that can be told only if it gets the thread to itself.
   */
  boolean isOverdue() {
    if (inCall && ++switchesInCall == UNTIMED_SWITCHES) {
      timedSinceNanos = System.nanoTime();
    }
    return switchesInCall > UNTIMED_SWITCHES && System.nanoTime() - timedSinceNanos > OVERDUE_NANOS;
  }

  private void markCall(boolean starts) {
    inCall = starts;
    calls++;
    switchesInCall = 0;
  }

  void forgetTransaction() {
    markCall(false);
    accesses = 0;
    if (!touched.isEmpty()) {
      touched.clear();
    }
  }

  /** The core that is furthest behind runs next. */
  @Override
  public int compareTo(VirtualCore other) {
    return nanos != other.nanos
        ? Long.compare(nanos, other.nanos)
        : Integer.compare(index, other.index);
  }
}
