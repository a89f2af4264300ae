package dev.nfork.internal.worker;

import dev.nfork.internal.jit.Stage;
import dev.nfork.internal.packet.PacketBuffer;
import dev.nfork.internal.port.Trail;
import dev.nfork.internal.sets.Steering;

/** Sends the packets of a burst that other cores own to those cores. */
final class HandOver<S> {
  private final int core;
  private final Steering steering;
  private final Inbox[] inboxes;
  private final Inbox[] fragmentInboxes;
  private final Burst<S> burst;

  /** For each core, a bit per packet of the burst that it owns. All 0 between bursts. */
  private final int[] owned;

  private final Stage sorting = Stage.specialised(this::sort);

  HandOver(int core, Wiring wiring, Burst<S> burst) {
    this.core = core;
    this.burst = burst;
    steering = wiring.steering;
    inboxes = wiring.inboxes.toArray(Inbox[]::new);
    fragmentInboxes = wiring.fragmentInboxes.toArray(Inbox[]::new);
    owned = new int[inboxes.length];
  }

  /** Returns the number of packets that stay, which are now first in the burst. */
  int keepOwn(int count) {
    sorting.run(count);
    return deal(count, inboxes);
  }

  /** The same for the fragments that other stages have passed on, before they are followed. */
  int gatherSlowly(int count) {
    for (int i = 0; i < count; i++) {
      PacketBuffer packet = burst.packets[i];
      boolean mayBeApart =
          (packet.kind() & PacketBuffer.FRAGMENT) != 0 && (packet.trail & Trail.PASSED) != 0;
      owned[mayBeApart ? steering.gathererOf(packet) : core] |= 1 << i;
    }
    return deal(count, fragmentInboxes);
  }

  private int deal(int count, Inbox[] targets) {
    int kept = owned[core];
    owned[core] = 0;
    if (Integer.bitCount(kept) == count) {
      return count;
    }
    for (int owner = 0; owner < owned.length; owner++) {
      if (owned[owner] != 0) {
        send(targets[owner], owned[owner]);
        owned[owner] = 0;
      }
    }
    return burst.keep(kept);
  }

  /** Without a branch: where no NIC steers, no predictor can learn whose a packet is. */
  private int sort(int count) {
    for (int i = 0; i < count; i++) {
      owned[steering.ownerOf(burst.packets[i], burst.visits[i], core)] |= 1 << i;
    }
    return count;
  }

  private void send(Inbox inbox, int chosen) {
    if (!inbox.offer(burst.packets, chosen)) {
      for (int rest = chosen; rest != 0; rest &= rest - 1) {
        burst.drop(Integer.numberOfTrailingZeros(rest), "handover-full");
      }
    }
  }
}
