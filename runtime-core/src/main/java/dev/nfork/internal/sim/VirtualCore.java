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
  final int index;
  final Here here;

  /** The shared records that the running transaction has touched. */
  final LongHashSet touched = new LongHashSet();

  long nanos;

  /** The shared accesses of the running transaction, over all its attempts. */
  int accesses;

  VirtualCore(int index, Here here) {
    this.index = index;
    this.here = here;
  }

  @Override
  public void burst(PacketBuffer[] packets, int count) {
    nanos += (long) count * Costs.PACKET;
  }

  @Override
  public void attempting(int position, PacketBuffer packet, Visit<?> visit) {
    nanos += Costs.ATTEMPT;
  }

  @Override
  public void attemptingTask() {
    nanos += Costs.ATTEMPT;
  }

  @Override
  public void settled(int first, int end) {
    forgetTransaction();
  }

  @Override
  public void settled(Task task, int number, byte[] state) {
    forgetTransaction();
  }

  private void forgetTransaction() {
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
