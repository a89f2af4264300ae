package dev.nfork.internal.forward;

import dev.nfork.Ethernet;
import dev.nfork.IpAddress;
import dev.nfork.internal.packet.Integrity;
import dev.nfork.internal.packet.PacketBuffer;
import dev.nfork.internal.port.Addresses;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** What a router must not forward, whatever its routes. */
final class Unroutables {
  static final String NOT_ROUTABLE = "not-routable";

  /** The halves of each port's addresses. */
  private final long[] own;

  /** The broadcast address of each port's IPv4 subnets, of which a /31 has none (RFC 3021). */
  private final int[] broadcasts;

  Unroutables(Addresses addresses) {
    own =
        addresses.all().stream()
            .map(Addresses.Own::address)
            .flatMapToLong(address -> LongStream.of(address.high(), address.low()))
            .toArray();
    broadcasts =
        addresses.all().stream()
            .filter(each -> each.address().isIpv4() && each.subnet().length() < 31)
            .mapToInt(each -> each.address().ipv4Bits() | -1 >>> each.subnet().length())
            .toArray();
  }

  /** The reason to drop a packet, or null if it has none. */
  @Nullable String reasonAgainst(PacketBuffer packet) {
    if (!packet.isIp()) {
      return "not-ip";
    } else if (!Integrity.isSoundIp(packet)) {
      return "bad-ip-header";
    }
    IpAddress dst = packet.ip().dst();
    if (isOwn(dst.high(), dst.low())) {
      return "for-the-port";
    }
    boolean isRoutable =
        packet.isIpv4()
            ? isRoutable(packet.ipv4().srcBits()) && isRoutable(packet.ipv4().dstBits())
            : isRoutableIpv6(packet.ip().src()) && isRoutableIpv6(dst);
    // RFC 1812, section 5.3.4.
    return isRoutable && !Ethernet.isGroup(packet.ethernet().dst()) ? null : NOT_ROUTABLE;
  }

  /** Whether only its source's scope keeps a packet on its link (RFC 4443, section 3.1). */
  static boolean isBeyondScope(PacketBuffer packet) {
    return packet.isIpv6() && isLinkLocal(packet.ip().src()) && isRoutableIpv6(packet.ip().dst());
  }

  private boolean isOwn(long high, long low) {
    for (int i = 0; i < own.length; i += 2) {
      if (own[i + 1] == low && own[i] == high) {
        return true;
      }
    }
    return false;
  }

  /**
   * Not this network, loopback, multicast or reserved (RFC 1812, section 5.3.7), link-local (RFC
   * 3927, section 7), or a subnet's broadcast (RFC 2644).
   */
  private boolean isRoutable(int address) {
    for (int broadcast : broadcasts) {
      if (address == broadcast) {
        return false;
      }
    }
    int first = address >>> 24;
    return first != 0 && first != 127 && first < 224 && address >>> 16 != 0xA9FE;
  }

  /** Not unspecified, loopback, IPv4 in disguise, link-local or multicast (RFC 4291, section 2). */
  private static boolean isRoutableIpv6(IpAddress address) {
    return address.high() != 0 && !isLinkLocal(address) && address.high() >>> 56 != 0xFF;
  }

  private static boolean isLinkLocal(IpAddress address) {
    return address.high() >>> 54 == 0xFE80 >>> 6;
  }
}
