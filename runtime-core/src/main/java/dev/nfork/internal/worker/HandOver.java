package dev.nfork.internal.worker;

import dev.nfork.internal.sets.Steering;

/** Sends the packets of a burst that other cores own to those cores. */
final class HandOver<S> {
  private final int core;
  private final Steering steering;
  private final Inbox[] inboxes;
  private final Burst<S> burst;

  /** For each core, a bit per packet of the burst that it owns. All 0 between bursts. */
  private final int[] owned;

  HandOver(int core, Wiring wiring, Burst<S> burst) {
    this.core = core;
    this.burst = burst;
    steering = wiring.steering;
    inboxes = wiring.inboxes.toArray(Inbox[]::new);
    owned = new int[inboxes.length];
  }

  /** Returns the number of packets that stay, which are now first in the burst. */
  int keepOwn(int count) {
    int foreign = 0;
    for (int i = 0; i < count; i++) {
      int owner = steering.ownerOf(burst.packets[i], burst.visits[i], core);
      if (owner != core) {
        owned[owner] |= 1 << i;
        foreign |= 1 << i;
      }
    }
    if (foreign == 0) {
      return count;
    }
    for (int owner = 0; owner < owned.length; owner++) {
      if (owned[owner] != 0) {
        send(owner, owned[owner]);
        owned[owner] = 0;
      }
    }
    return burst.keep(~foreign & -1 >>> (Integer.SIZE - count));
  }

  private void send(int owner, int chosen) {
    if (!inboxes[owner].offer(burst.packets, chosen)) {
      for (int rest = chosen; rest != 0; rest &= rest - 1) {
        burst.drop(Integer.numberOfTrailingZeros(rest), "handover-full");
      }
    }
  }
}
