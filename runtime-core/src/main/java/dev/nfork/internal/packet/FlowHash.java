package dev.nfork.internal.packet;

import dev.nfork.internal.hash.KeyedHash;
import dev.nfork.internal.memory.Memory;

/** A hash of a packet's flow, which is the same in both directions. */
public final class FlowHash {
  /** Not secret, so that a capture gives the same result every time. */
  private static final KeyedHash FIXED = KeyedHash.fromSeed(0);

  private FlowHash() {}

  /**
   * All 64 bits are mixed.
   *
   * @param portlessKind the kind of packet whose ports do not count, because not all of its
   *     datagram has them
   */
  public static long of(PacketBuffer packet, int portlessKind) {
    long header = packet.address + packet.l3Offset();
    long src = 0;
    long dst = 0;
    if (packet.isIpv4()) {
      src = (long) packet.ipv4().srcBits() << 16;
      dst = (long) packet.ipv4().dstBits() << 16;
    } else if (packet.isIpv6()) {
      src = FIXED.of(Memory.getLong(header + 8), Memory.getLong(header + 16));
      dst = FIXED.of(Memory.getLong(header + 24), Memory.getLong(header + 32));
    } else if (!packet.isRunt()) {
      src = packet.ethernet().src();
      dst = packet.ethernet().dst();
    }
    if ((packet.kind() & (PacketBuffer.PORTS | portlessKind)) == PacketBuffer.PORTS) {
      src ^= packet.ports() >>> 16;
      dst ^= packet.ports() & 0xFFFF;
    }
    return FIXED.of(src + dst, src ^ dst);
  }
}
