package dev.nfork.testing;

import dev.nfork.Ethernet;
import dev.nfork.Ip;
import dev.nfork.IpAddress;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Set;

/**
 * Where the headers of a frame in an array are. The test kit shares no packet code with the
 * runtime, so that each can check the other.
 */
final class Dissection {
  enum Network {
    NONE,
    ARP,
    IPV4,
    IPV6
  }

  enum Transport {
    NONE,
    TCP,
    UDP,
    ICMP
  }

  static final int ETHERNET_BYTES = 14;
  static final int ARP_SENDER = 8;
  static final int ARP_TARGET = 18;
  static final int TCP_SEQUENCE = 4;
  static final int TCP_ACKNOWLEDGMENT = 8;
  static final int TCP_FLAGS = 13;
  static final int IPV6_FRAGMENT = 44;

  private static final int IPV6_ROUTING = 43;
  private static final int IPV6_AUTHENTICATION = 51;
  private static final int IPV6_NO_NEXT_HEADER = 59;
  private static final Set<Integer> TAGS = Set.of(0x8100, 0x88A8, 0x9100);
  private static final Set<Integer> EXTENSIONS =
      Set.of(0, IPV6_ROUTING, IPV6_FRAGMENT, IPV6_AUTHENTICATION, 60);
  private static final Set<Integer> ICMP_ERRORS = Set.of(3, 4, 5, 11, 12);

  private final byte[] bytes;

  // Only the constructor writes these.
  Network network = Network.NONE;
  Transport transport = Transport.NONE;
  int protocol;
  int l3;
  int l4;
  int payloadStart;
  int statedEnd;
  int fragmentOffset;
  boolean moreFragments;
  int routingHeader;

  /** Keeps the array, and accepts any bytes. */
  Dissection(byte[] bytes) {
    this.bytes = bytes;
    statedEnd = bytes.length;
    if (bytes.length < ETHERNET_BYTES) {
      return;
    }
    l3 = ETHERNET_BYTES;
    while (l3 < ETHERNET_BYTES + 8 && TAGS.contains(etherType()) && holds(l3, 4)) {
      l3 += 4;
    }
    payloadStart = l3;
    if (etherType() == Ethernet.TYPE_IPV4 && holds(l3, 20) && number(l3, 1) >> 4 == 4) {
      dissectIpv4();
    } else if (etherType() == Ethernet.TYPE_IPV6 && holds(l3, 40) && number(l3, 1) >> 4 == 6) {
      dissectIpv6();
    } else if (etherType() == Ethernet.TYPE_ARP
        && holds(l3, 28)
        && number(l3, 4) == 0x0001_0800
        && number(l3 + 4, 2) == 0x0604) {
      network = Network.ARP;
      payloadStart = l3 + 28;
    }
    if (isIp()) {
      payloadStart = l4;
      dissectTransport();
    }
  }

  int length() {
    return bytes.length;
  }

  int end() {
    return Math.min(statedEnd, bytes.length);
  }

  /** A big-endian number of 1 to 4 bytes. */
  int number(int offset, int size) {
    int value = 0;
    for (int i = 0; i < size; i++) {
      value = value << 8 | (bytes[offset + i] & 0xFF);
    }
    return value;
  }

  byte[] slice(int from, int to) {
    return Arrays.copyOfRange(bytes, from, to);
  }

  byte[] payload() {
    return slice(payloadStart, end());
  }

  int etherType() {
    return number(l3 - 2, 2);
  }

  boolean isIp() {
    return isIpv4() || network == Network.IPV6;
  }

  boolean isIpv4() {
    return network == Network.IPV4;
  }

  boolean isFragment() {
    return moreFragments || fragmentOffset > 0;
  }

  boolean isIcmp(int ipv4Type, int ipv6Type) {
    return transport == Transport.ICMP && number(l4, 1) == (isIpv4() ? ipv4Type : ipv6Type);
  }

  boolean isIcmpError() {
    return transport == Transport.ICMP
        && (isIpv4() ? ICMP_ERRORS.contains(number(l4, 1)) : number(l4, 1) < 128);
  }

  boolean isEcho() {
    return isIcmp(8, 128) || isIcmp(0, 129);
  }

  byte[] dstMac() {
    requireEthernet();
    return slice(0, 6);
  }

  byte[] srcMac() {
    requireEthernet();
    return slice(6, 12);
  }

  IpAddress srcIp() {
    return address(ARP_SENDER + 6, 12, 8);
  }

  IpAddress dstIp() {
    return address(ARP_TARGET + 6, 16, 24);
  }

  int srcPort() {
    return port(0);
  }

  int dstPort() {
    return port(2);
  }

  int ttlOffset() {
    require(isIp(), "an IP packet");
    return l3 + (isIpv4() ? 8 : 7);
  }

  int tcpOffset() {
    require(transport == Transport.TCP, "a TCP segment");
    return l4;
  }

  int tcpFlags() {
    return number(tcpOffset() + TCP_FLAGS, 1);
  }

  int tcpSequence() {
    return number(tcpOffset() + TCP_SEQUENCE, 4);
  }

  int tcpAcknowledgment() {
    return number(tcpOffset() + TCP_ACKNOWLEDGMENT, 4);
  }

  void requireEthernet() {
    require(l3 > 0, "an Ethernet header");
  }

  void require(boolean met, String needed) {
    if (!met) {
      throw new IllegalStateException("this needs " + needed + ", not " + PacketLine.of(this));
    }
  }

  private int port(int field) {
    require(transport == Transport.TCP || transport == Transport.UDP || isEcho(), "ports");
    return number(l4 + (isEcho() ? 4 : field), 2);
  }

  private IpAddress address(int inArp, int inIpv4, int inIpv6) {
    require(network != Network.NONE, "an IP packet or ARP");
    if (network == Network.IPV6) {
      ByteBuffer buffer = ByteBuffer.wrap(bytes);
      return new IpAddress(buffer.getLong(l3 + inIpv6), buffer.getLong(l3 + inIpv6 + 8));
    }
    return IpAddress.ipv4(number(l3 + (isIpv4() ? inIpv4 : inArp), 4));
  }

  private boolean holds(int offset, int size) {
    return offset + size <= end();
  }

  /** Segmentation offload leaves 0 in a length field, or the low bits of too great a length. */
  private int endBy(int stated, int countedFrom) {
    int held = bytes.length - countedFrom;
    return stated == 0 || (held > 0xFFFF && held > stated + 4) ? length() : countedFrom + stated;
  }

  private void dissectIpv4() {
    int headerEnd = l3 + (number(l3, 1) & 0xF) * 4;
    int end = endBy(number(l3 + 2, 2), l3);
    if (headerEnd >= l3 + 20 && headerEnd <= Math.min(end, length())) {
      network = Network.IPV4;
      l4 = headerEnd;
      statedEnd = end;
      protocol = number(l3 + 9, 1);
      fragmentOffset = (number(l3 + 6, 2) & 0x1FFF) * 8;
      moreFragments = (number(l3 + 6, 2) & 0x2000) != 0;
    }
  }

  private void dissectIpv6() {
    network = Network.IPV6;
    l4 = l3 + 40;
    protocol = number(l3 + 6, 1);
    int stated = number(l3 + 4, 2);
    statedEnd = stated == 0 && protocol == IPV6_NO_NEXT_HEADER ? l4 : endBy(stated, l4);
    while (EXTENSIONS.contains(protocol) && fragmentOffset == 0 && holds(l4, 8)) {
      int size =
          switch (protocol) {
            case IPV6_FRAGMENT -> 8;
            case IPV6_AUTHENTICATION -> (number(l4 + 1, 1) + 2) * 4;
            default -> (number(l4 + 1, 1) + 1) * 8;
          };
      if (!holds(l4, size) || (protocol == IPV6_FRAGMENT && isFragment())) {
        return;
      }
      if (protocol == IPV6_FRAGMENT) {
        fragmentOffset = number(l4 + 2, 2) & 0xFFF8;
        moreFragments = (number(l4 + 2, 2) & 1) != 0;
      } else if (protocol == IPV6_ROUTING) {
        routingHeader = l4;
      }
      protocol = number(l4, 1);
      l4 += size;
    }
  }

  private void dissectTransport() {
    if (fragmentOffset > 0 || !holds(l4, 8)) {
      return;
    }
    if (protocol == Ip.TCP && holds(l4, 20)) {
      int headerEnd = l4 + (number(l4 + 12, 1) >> 4) * 4;
      if (headerEnd >= l4 + 20 && headerEnd <= statedEnd) {
        transport = Transport.TCP;
        payloadStart = Math.min(headerEnd, length());
      }
    } else if (protocol == Ip.UDP) {
      int end = isFragment() || statedEnd - l4 > 0xFFFF ? statedEnd : l4 + number(l4 + 4, 2);
      if (end >= l4 + 8 && end <= statedEnd) {
        transport = Transport.UDP;
        payloadStart = l4 + 8;
        statedEnd = end;
      }
    } else if (protocol == (isIpv4() ? Ip.ICMP : Ip.ICMPV6)) {
      transport = Transport.ICMP;
      payloadStart = l4 + 8;
    }
  }
}
