package dev.nfork.internal.capture;

import dev.nfork.Prefix;
import dev.nfork.internal.memory.Memory;

/** Chooses the port at which a frame of one input enters. */
final class SourceSplit {
  private static final int ETHER_TYPE_ARP = 0x0806;
  private static final int VLAN_TAG_BYTES = 4;

  private final Prefix[] ipv4;
  private final Prefix[] ipv6;
  private final int port;
  private final int otherPort;

  SourceSplit(CapturePlan.Input input) {
    ipv4 = input.split().stream().filter(p -> p.address().isIpv4()).toArray(Prefix[]::new);
    ipv6 = input.split().stream().filter(p -> !p.address().isIpv4()).toArray(Prefix[]::new);
    port = input.port();
    otherPort = input.otherPort();
  }

  int portOf(long address, int length) {
    return ipv4.length + ipv6.length == 0 || matches(address, address + length) ? port : otherPort;
  }

  private boolean matches(long start, long end) {
    long header = start + LinkTypes.ETHERNET_HEADER_BYTES;
    while (header <= end && isVlan(Memory.getUint16BigEndian(header - 2))) {
      header += VLAN_TAG_BYTES;
    }
    if (header > end) {
      return false;
    }
    return switch (Memory.getUint16BigEndian(header - 2)) {
      case LinkTypes.ETHER_TYPE_IPV4 -> matchesIpv4(header + 12, end);
      case LinkTypes.ETHER_TYPE_IPV6 -> matchesIpv6(header + 8, end);
      // RFC 826: the sender's protocol address follows its hardware address.
      case ETHER_TYPE_ARP ->
          header + 8 <= end
              && Memory.getUint16BigEndian(header + 2) == LinkTypes.ETHER_TYPE_IPV4
              && matchesIpv4(header + 8 + Memory.getUint8(header + 4), end);
      default -> false;
    };
  }

  private static boolean isVlan(int etherType) {
    return etherType == 0x8100 || etherType == 0x88A8 || etherType == 0x9100;
  }

  // Prefix.contains would need an address object for each frame.
  private boolean matchesIpv4(long source, long end) {
    if (source + Integer.BYTES > end) {
      return false;
    }
    int bits = Memory.getIntBigEndian(source);
    for (Prefix prefix : ipv4) {
      if (Integer.numberOfLeadingZeros(bits ^ prefix.address().ipv4Bits()) >= prefix.length()) {
        return true;
      }
    }
    return false;
  }

  private boolean matchesIpv6(long source, long end) {
    if (source + 2 * Long.BYTES > end) {
      return false;
    }
    long high = Memory.getLongBigEndian(source);
    long low = Memory.getLongBigEndian(source + Long.BYTES);
    for (Prefix prefix : ipv6) {
      int equalBits = Long.numberOfLeadingZeros(high ^ prefix.address().high());
      if (equalBits == Long.SIZE) {
        equalBits += Long.numberOfLeadingZeros(low ^ prefix.address().low());
      }
      if (equalBits >= prefix.length()) {
        return true;
      }
    }
    return false;
  }
}
