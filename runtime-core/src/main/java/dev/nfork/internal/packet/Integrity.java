package dev.nfork.internal.packet;

/** The checks that a host makes before it acts on a message, and a router before it forwards. */
public final class Integrity {
  private Integrity() {}

  /** Whether an IP packet is all there, with a right header checksum (RFC 1812, section 5.2.2). */
  public static boolean isSoundIp(PacketBuffer packet) {
    if (packet.has(ParsedFrame.PLAIN)) {
      return Checksums.sum(packet.address + ParsedFrame.PLAIN_L3, Ipv4Header.BYTES) == 0xFFFF;
    }
    int l3 = packet.l3Offset;
    return l3 + packet.totalLength() <= packet.length
        && (packet.isIpv6() || Checksums.sum(packet.address + l3, packet.l4Offset - l3) == 0xFFFF);
  }

  /** Whether an ICMP message is all there, behind no fragment header, and has right checksums. */
  public static boolean isSoundIcmp(PacketBuffer packet) {
    if (packet.isCut()
        || packet.has(ParsedFrame.FRAGMENT)
        || (packet.isIpv6() && packet.fragmentHeader != 0)) {
      return false;
    }
    int l3 = packet.l3Offset;
    int l4 = packet.l4Offset;
    int bytes = packet.statedEnd - l4;
    int sum = Checksums.sum(packet.address + l4, bytes);
    if (packet.isIpv4()) {
      return sum == 0xFFFF && Checksums.sum(packet.address + l3, l4 - l3) == 0xFFFF;
    }
    sum += PseudoHeader.sourceSum(packet) + PseudoHeader.destinationSum(packet);
    return Checksums.fold(sum + packet.protocol + Checksums.halves(bytes)) == 0xFFFF;
  }
}
