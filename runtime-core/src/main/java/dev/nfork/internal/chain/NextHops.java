package dev.nfork.internal.chain;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.packet.PacketBuffer;
import dev.nfork.internal.port.Trail;

/**
 * On a cable, a stage's next hop would be in the frame's Ethernet header. So it holds through the
 * later stages, unless one names its own or changes the destination.
 */
final class NextHops {
  private static final int IPV6_DST = 24;

  private NextHops() {}

  static void remember(PacketBuffer packet) {
    packet.trail |= Trail.HAS_VIA;
    packet.viaHigh = packet.nextHopHigh;
    packet.viaLow = packet.nextHopLow;
    packet.viaFor = destinationOf(packet);
  }

  static void recall(PacketBuffer packet) {
    if (!packet.hasNextHop && packet.viaFor == destinationOf(packet)) {
      packet.hasNextHop = true;
      packet.nextHopHigh = packet.viaHigh;
      packet.nextHopLow = packet.viaLow;
    }
  }

  private static long destinationOf(PacketBuffer packet) {
    if (packet.isIpv6()) {
      long address = packet.address + packet.l3Offset() + IPV6_DST;
      return Memory.getLong(address) * 31 + Memory.getLong(address + Long.BYTES);
    }
    return packet.isIpv4() ? packet.ipv4().dstBits() : 0;
  }
}
