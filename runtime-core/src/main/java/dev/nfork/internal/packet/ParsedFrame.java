package dev.nfork.internal.packet;

import dev.nfork.Ethernet;
import dev.nfork.Ip;
import dev.nfork.Tcp;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.port.Frame;

/**
 * A frame and where its headers are. Offsets count from {@link #address}.
 *
 * <p>A bit of {@link #kind} promises that its header's fixed part lies inside the frame. That is
 * the only bounds check that the header views make, so whatever moves the frame's ends or writes a
 * byte that the parser reads must {@link #parse} again.
 */
abstract class ParsedFrame extends Frame {
  public static final int IPV4 = 1;
  public static final int IPV6 = 1 << 1;
  public static final int ARP = 1 << 2;
  public static final int TCP_HEADER = 1 << 3;
  public static final int UDP_HEADER = 1 << 4;
  public static final int ICMP_HEADER = 1 << 5;

  /** TCP, UDP or an ICMP query, or a later fragment that follows one. */
  public static final int PORTS = 1 << 6;

  public static final int ICMP_ERROR = 1 << 7;

  /** Any fragment. An IPv6 atomic fragment is none (RFC 6946). */
  public static final int FRAGMENT = 1 << 8;

  public static final int LATER_FRAGMENT = 1 << 9;

  static final int IP = IPV4 | IPV6;
  static final int TRANSPORT = TCP_HEADER | UDP_HEADER | ICMP_HEADER;

  /**
   * What {@link #parsePlain} accepted. It only selects a quicker way, so {@link #kind()} hides it.
   */
  static final int PLAIN = 1 << 10;

  /** The IP or ARP header is inside {@link Wrappers}. */
  static final int WRAPPED = 1 << 11;

  static final int PLAIN_L3 = EthernetHeader.BYTES;
  static final int PLAIN_L4 = PLAIN_L3 + Ipv4Header.BYTES;

  /** EtherType IPv4, then version 4 and five words of header, as a little-endian load has them. */
  private static final int PLAIN_IPV4 = 0x45_00_08;

  private static final int PLAIN_IPV6 = 0x60_DD_86;

  // Those of its NF's Parsing.
  boolean unwraps;
  boolean seesIcmpQueries;

  int kind;
  int etherType;
  int vlans;
  int protocol;
  int l3Offset;
  int l4Offset;
  int payloadOffset;

  /** Where the headers say that the payload ends. Padding follows; a cut frame ends sooner. */
  int statedEnd;

  /** Valid with {@link #IPV6}: where these extension headers are, or 0. */
  int fragmentHeader;

  int routingHeader;

  /**
   * Valid for a later fragment with {@link #PORTS}: its first's ports, as a handler has set them.
   */
  int laterPorts;

  /** Valid with {@link #WRAPPED}: the {@link Inner}, and where the VLAN tags end. */
  long inner;

  int wrapperOffset;

  /** Which headers there are, as the bits above. */
  public final int kind() {
    return kind & ~PLAIN;
  }

  /** Whether the frame is too short for an Ethernet header. */
  public final boolean isRunt() {
    return length < EthernetHeader.BYTES;
  }

  /** The EtherType after the VLAN tags. */
  public final int etherType() {
    return etherType;
  }

  /** The outer VLAN id shifted left by 12, and the inner id; 0 for a tag that is not there. */
  public final int vlans() {
    return vlans;
  }

  /** The IP protocol after any extension headers, or 0 if this is not IP. */
  public final int protocol() {
    return protocol;
  }

  /** Whether IP or ARP was found inside a link-layer wrapper, which only its NF looks into. */
  public final boolean isWrapped() {
    return has(WRAPPED);
  }

  final int tagsEnd() {
    return has(WRAPPED) ? wrapperOffset : l3Offset;
  }

  /** Where the VLAN tags end, and any wrappers that were seen through. */
  public final int l3Offset() {
    return l3Offset;
  }

  /** Valid for IP: where its options or extension headers end. */
  public final int l4Offset() {
    return l4Offset;
  }

  /** Valid with {@link #PORTS}: the source port shifted left by 16, and the destination port. */
  public final int ports() {
    if (has(PLAIN)) {
      return int32(PLAIN_L4);
    } else if (!has(ICMP_HEADER | LATER_FRAGMENT)) {
      return int32(l4Offset);
    }
    return has(ICMP_HEADER) ? uint16(l4Offset + IcmpHeader.ECHO_ID) * 0x1_0001 : laterPorts;
  }

  /** Whether this is a SYN without ACK. A quote may end before the flags. */
  public final boolean opensTcp() {
    return has(TCP_HEADER)
        && l4Offset + TcpHeader.BYTES <= length
        && (uint8(l4Offset + TcpHeader.DATA_OFFSET + 1) & (Tcp.SYN | Tcp.ACK)) == Tcp.SYN;
  }

  final boolean has(int anyKind) {
    return (kind & anyKind) != 0;
  }

  /** Throws unless one of these headers is there. */
  final void require(int anyKind) {
    if (!has(anyKind)) {
      throw Misuse.noHeader(anyKind);
    }
  }

  /** Where the payload that the frame holds ends. */
  final int end() {
    return Math.min(statedEnd, length);
  }

  final boolean isCut() {
    return statedEnd > length;
  }

  final int uint8(int offset) {
    return Memory.getUint8(address + offset);
  }

  final int uint16(int offset) {
    return Memory.getUint16BigEndian(address + offset);
  }

  final int int32(int offset) {
    return Memory.getIntBigEndian(address + offset);
  }

  final long int64(int offset) {
    return Memory.getLongBigEndian(address + offset);
  }

  final long mac(int offset) {
    return (long) uint16(offset) << 32 | Integer.toUnsignedLong(int32(offset + 2));
  }

  /** Finds the headers, whatever the bytes are, and reads none outside the frame. */
  final void parse() {
    if (!parsePlain() && !parsePlainIpv6()) {
      Parser.parseFrame(this);
    }
  }

  /** The common case: a whole TCP or UDP datagram over IPv4, with no tag and no IP options. */
  private boolean parsePlain() {
    long at = address;
    int held = length;
    if (held < PLAIN_L4 + UdpHeader.BYTES
        || held > IpHeader.MAX_LENGTH
        || (Memory.getInt(at + EthernetHeader.TYPE) & 0xFF_FFFF) != PLAIN_IPV4
        || (Memory.getShort(at + PLAIN_L3 + Ipv4Header.FRAGMENTATION)
                & Short.reverseBytes((short) Ipv4Header.FRAGMENT_BITS))
            != 0) {
      return false;
    }
    int end = PLAIN_L3 + Memory.getUint16BigEndian(at + PLAIN_L3 + Ipv4Header.TOTAL_LENGTH);
    int carried = Memory.getUint8(at + PLAIN_L3 + Ipv4Header.PROTOCOL);
    int payload;
    if (carried == Ip.UDP
        && Memory.getUint16BigEndian(at + PLAIN_L4 + UdpHeader.LENGTH) == end - PLAIN_L4) {
      payload = PLAIN_L4 + UdpHeader.BYTES;
      kind = PLAIN | IPV4 | UDP_HEADER | PORTS;
    } else if (carried == Ip.TCP && held >= PLAIN_L4 + TcpHeader.BYTES) {
      payload = PLAIN_L4 + (Memory.getUint8(at + PLAIN_L4 + TcpHeader.DATA_OFFSET) >> 4) * 4;
      if (payload < PLAIN_L4 + TcpHeader.BYTES) {
        return false;
      }
      kind = PLAIN | IPV4 | TCP_HEADER | PORTS;
    } else {
      return false;
    }
    etherType = Ethernet.TYPE_IPV4;
    vlans = 0;
    protocol = carried;
    l3Offset = PLAIN_L3;
    l4Offset = PLAIN_L4;
    payloadOffset = payload;
    statedEnd = end;
    return payload <= end && end <= held;
  }

  /** The same over IPv6, with no extension headers. */
  private boolean parsePlainIpv6() {
    int l4 = PLAIN_L3 + Ipv6Header.BYTES;
    if (length < l4 + TcpHeader.BYTES
        || length > IpHeader.MAX_LENGTH
        || (Memory.getInt(address + EthernetHeader.TYPE) & 0xF0_FFFF) != PLAIN_IPV6) {
      return false;
    }
    int end = l4 + uint16(PLAIN_L3 + Ipv6Header.PAYLOAD_LENGTH);
    int carried = uint8(PLAIN_L3 + Ipv6Header.NEXT_HEADER);
    int payload;
    if (carried == Ip.UDP && uint16(l4 + UdpHeader.LENGTH) == end - l4) {
      payload = l4 + UdpHeader.BYTES;
      kind = IPV6 | UDP_HEADER | PORTS;
    } else if (carried == Ip.TCP && uint8(l4 + TcpHeader.DATA_OFFSET) >> 4 >= TcpHeader.BYTES / 4) {
      payload = l4 + (uint8(l4 + TcpHeader.DATA_OFFSET) >> 4) * 4;
      kind = IPV6 | TCP_HEADER | PORTS;
    } else {
      return false;
    }
    etherType = Ethernet.TYPE_IPV6;
    vlans = 0;
    protocol = carried;
    l3Offset = PLAIN_L3;
    l4Offset = l4;
    payloadOffset = payload;
    statedEnd = end;
    fragmentHeader = 0;
    routingHeader = 0;
    return payload <= end && end <= length;
  }
}
