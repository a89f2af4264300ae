package dev.nfork.internal.dpdk;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.port.Frame;
import dev.nfork.internal.port.Queues;
import java.lang.foreign.MemorySegment;
import java.util.function.Consumer;

/**
 * Reads the receive ring of a {@link PacketSocket} just ahead of the driver, for two things that
 * the driver throws away: the type of a VLAN tag, which it always writes back as 802.1Q, and the
 * kernel's note that a sender left its checksum to an offload. Only the receiving core calls it.
 */
final class PacketRing {
  static final int SLOTS = 1024;

  /** The kernel's header before a frame, the Ethernet header and two tags, rounded up. */
  private static final int SLOT_OVERHEAD_BYTES = 128;

  // struct tpacket2_hdr
  private static final int STATUS = 0;
  private static final int VLAN_TYPE = 26;
  private static final int STATUS_USER = 1;
  private static final int STATUS_CHECKSUM_NOT_READY = 1 << 3;
  private static final int STATUS_VLAN_TYPE_VALID = 1 << 6;

  private static final int ETHER_TYPE = 12;
  private static final int TAG_BYTES = 4;
  private static final int HEADER_BYTES = 14;

  private final LinuxInterface link;
  private final long slots;
  private final int slotBytes;
  private final Consumer<String> warnings;
  private final int[] tagTypes = new int[Queues.BURST];
  private int next;
  private boolean warned;

  PacketRing(LinuxInterface link, long slots, Consumer<String> warnings) {
    this.link = link;
    this.slots = slots;
    this.slotBytes = slotBytes(link.mtu());
    this.warnings = warnings;
  }

  /** A slot is so large that a frame which the kernel cut to fit it is over {@link #maxLength}. */
  static int slotBytes(int mtu) {
    return Math.max(Frame.MIN_CAPACITY, Integer.highestOneBit(mtu + SLOT_OVERHEAD_BYTES) << 1);
  }

  int maxLength() {
    return link.mtu() + HEADER_BYTES + 2 * TAG_BYTES;
  }

  /** Calls the driver for the frames that are ready, and no others. */
  int receive(MemorySegment function, long queue, long mbufs) {
    int ready = 0;
    while (ready < Queues.BURST && look(ready)) {
      ready++;
    }
    if (ready == 0) {
      return 0;
    }
    int count = FastCalls.burst(function, queue, mbufs, ready);
    next = (next + count) % SLOTS;
    for (int i = 0; i < count; i++) {
      long mbuf = Memory.getLong(mbufs + (long) i * Long.BYTES);
      if (tagTypes[i] != 0) {
        Memory.putUint16BigEndian(Mbuf.data(mbuf) + ETHER_TYPE, tagTypes[i]);
      }
      if (Mbuf.length(mbuf) > maxLength()) {
        warnOnce("frames longer than its MTU, which are dropped");
      }
    }
    return count;
  }

  private boolean look(int ahead) {
    long slot = slots + (long) ((next + ahead) % SLOTS) * slotBytes;
    int status = (int) Memory.getLongVolatile(slot + STATUS);
    if ((status & STATUS_USER) == 0) {
      return false;
    }
    boolean tagged = (status & STATUS_VLAN_TYPE_VALID) != 0;
    tagTypes[ahead] = tagged ? Memory.getShort(slot + VLAN_TYPE) & 0xFFFF : 0;
    if ((status & STATUS_CHECKSUM_NOT_READY) != 0) {
      warnOnce("frames with unfinished checksums, which their destination will drop");
    }
    return true;
  }

  private void warnOnce(String what) {
    if (!warned) {
      warned = true;
      warnings.accept(link.name() + " receives " + what + ". " + link.offloadFix());
    }
  }
}
