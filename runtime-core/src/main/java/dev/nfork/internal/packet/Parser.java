package dev.nfork.internal.packet;

import static dev.nfork.internal.packet.ParsedFrame.ARP;
import static dev.nfork.internal.packet.ParsedFrame.FRAGMENT;
import static dev.nfork.internal.packet.ParsedFrame.ICMP_ERROR;
import static dev.nfork.internal.packet.ParsedFrame.ICMP_HEADER;
import static dev.nfork.internal.packet.ParsedFrame.IP;
import static dev.nfork.internal.packet.ParsedFrame.IPV4;
import static dev.nfork.internal.packet.ParsedFrame.IPV6;
import static dev.nfork.internal.packet.ParsedFrame.LATER_FRAGMENT;
import static dev.nfork.internal.packet.ParsedFrame.PORTS;
import static dev.nfork.internal.packet.ParsedFrame.TCP_HEADER;
import static dev.nfork.internal.packet.ParsedFrame.UDP_HEADER;

import dev.nfork.Ethernet;
import dev.nfork.Ip;
import dev.nfork.internal.port.Frame;

/** Finds the headers of any frame. It stops at the first that is cut or malformed. */
final class Parser {
  private static final int MAX_TAGS = 2;
  private static final int FCS_BYTES = 4;

  /** What an ICMP error must quote after the IP header (RFC 792), and the least of any header. */
  private static final int LEAST_TRANSPORT_BYTES = 8;

  private Parser() {}

  static void parseFrame(ParsedFrame frame) {
    frame.vlans = 0;
    if (frame.isRunt()) {
      frame.etherType = 0;
      startAt(frame, 0);
      return;
    }
    int type = frame.uint16(EthernetHeader.TYPE);
    int offset = EthernetHeader.BYTES;
    for (int tag = 0;
        tag < MAX_TAGS
            && EthernetHeader.isTag(type)
            && offset + EthernetHeader.TAG_BYTES <= frame.length;
        tag++) {
      frame.vlans |= (frame.uint16(offset) & EthernetHeader.MAX_VLAN) << (tag == 0 ? 12 : 0);
      type = frame.uint16(offset + 2);
      offset += EthernetHeader.TAG_BYTES;
    }
    frame.etherType = type;
    parseNetwork(frame, type, offset);
    if (frame.kind == 0 && frame.unwraps) {
      parseWrapped(frame, type, offset);
    }
  }

  /** A frame with no whole IP or ARP header inside stays as it is without unwrapping. */
  private static void parseWrapped(ParsedFrame frame, int type, int tagsEnd) {
    long inner = Wrappers.find(frame, type, tagsEnd);
    if (!Inner.isPacket(inner)) {
      return;
    }
    parseNetwork(frame, Inner.etherType(inner), Inner.offset(inner));
    if (frame.kind == 0) {
      startAt(frame, tagsEnd);
    } else {
      frame.kind |= ParsedFrame.WRAPPED;
      frame.inner = inner;
      frame.wrapperOffset = tagsEnd;
    }
  }

  private static void parseNetwork(ParsedFrame frame, int type, int offset) {
    startAt(frame, offset);
    switch (type) {
      case Ethernet.TYPE_IPV4 -> parseIpv4(frame);
      case Ethernet.TYPE_IPV6 -> parseIpv6(frame);
      case Ethernet.TYPE_ARP -> parseArp(frame);
      default -> {}
    }
    parseTransport(frame, /* quoted= */ false);
  }

  /** Parses the payload of an ICMP error, into a frame that has the error's address. */
  static void parseQuote(ParsedFrame quote, ParsedFrame error) {
    quote.unwraps = error.unwraps;
    quote.seesIcmpQueries = error.seesIcmpQueries;
    quote.etherType = error.etherType;
    quote.vlans = error.vlans;
    startAt(quote, error.payloadOffset);
    if (error.has(IPV4)) {
      parseIpv4(quote);
    } else {
      parseIpv6(quote);
    }
    parseTransport(quote, /* quoted= */ true);
  }

  /** Whether nothing in a payload of this protocol can change what is found. */
  static boolean isOpaque(int protocol) {
    return protocol == Ip.IPV4_IN_IP
        || protocol == Ip.IPV6_IN_IP
        || protocol == Ip.GRE
        || protocol == Ip.ESP;
  }

  /** The length of the datagram whose fixed IP header is at {@code l3Offset}. */
  static int datagramLength(ParsedFrame frame, boolean ipv4) {
    int l3 = frame.l3Offset;
    int uncounted = ipv4 ? 0 : Ipv6Header.BYTES;
    int stated = frame.uint16(l3 + (ipv4 ? Ipv4Header.TOTAL_LENGTH : Ipv6Header.PAYLOAD_LENGTH));
    int held = frame.length - l3 - uncounted;
    // Segmentation offload leaves 0, or the low 16 bits of a length that does not fit.
    boolean unstated =
        stated == 0
            ? ipv4 || frame.uint8(l3 + Ipv6Header.NEXT_HEADER) != Ipv6Header.NO_NEXT_HEADER
            : held > IpHeader.MAX_LENGTH && held - stated > FCS_BYTES;
    return uncounted + (unstated ? held : stated);
  }

  private static void startAt(ParsedFrame frame, int l3Offset) {
    frame.kind = 0;
    frame.protocol = 0;
    frame.l3Offset = l3Offset;
    frame.l4Offset = l3Offset;
    frame.payloadOffset = l3Offset;
    frame.statedEnd = frame.length;
  }

  private static void parseArp(ParsedFrame frame) {
    int l3 = frame.l3Offset;
    if (l3 + ArpMessage.BYTES <= frame.length
        && frame.int64(l3) >>> 16 == ArpMessage.IPV4_OVER_ETHERNET) {
      frame.kind = ARP;
      frame.payloadOffset = l3 + ArpMessage.BYTES;
    }
  }

  private static void parseIpv4(ParsedFrame frame) {
    int l3 = frame.l3Offset;
    if (l3 + Ipv4Header.BYTES > frame.length || frame.uint8(l3) >> 4 != 4) {
      return;
    }
    int headerLength = (frame.uint8(l3) & 0xF) * 4;
    int total = datagramLength(frame, /* ipv4= */ true);
    if (headerLength < Ipv4Header.BYTES || headerLength > Math.min(total, frame.length - l3)) {
      return;
    }
    int fragmentation = frame.uint16(l3 + Ipv4Header.FRAGMENTATION);
    frame.kind =
        IPV4
            | ((fragmentation & Ipv4Header.FRAGMENT_BITS) != 0 ? FRAGMENT : 0)
            | ((fragmentation & Ipv4Header.OFFSET_BITS) != 0 ? LATER_FRAGMENT : 0);
    frame.protocol = frame.uint8(l3 + Ipv4Header.PROTOCOL);
    frame.l4Offset = l3 + headerLength;
    frame.payloadOffset = l3 + headerLength;
    frame.statedEnd = l3 + total;
  }

  private static void parseIpv6(ParsedFrame frame) {
    int l3 = frame.l3Offset;
    if (l3 + Ipv6Header.BYTES > frame.length || frame.uint8(l3) >> 4 != 6) {
      return;
    }
    frame.kind = IPV6;
    frame.statedEnd = l3 + datagramLength(frame, /* ipv4= */ false);
    frame.fragmentHeader = 0;
    frame.routingHeader = 0;
    int next = frame.uint8(l3 + Ipv6Header.NEXT_HEADER);
    int offset = l3 + Ipv6Header.BYTES;
    for (int bytes; (bytes = extensionLength(frame, next, offset)) > 0; offset += bytes) {
      if (next == Ipv6Header.FRAGMENT) {
        int fragmentation = frame.uint16(offset + Ipv6Header.FRAGMENTATION);
        frame.fragmentHeader = offset;
        frame.kind |=
            ((fragmentation & Ipv6Header.FRAGMENT_BITS) != 0 ? FRAGMENT : 0)
                | ((fragmentation & Ipv6Header.OFFSET_BITS) != 0 ? LATER_FRAGMENT : 0);
      } else if (next == Ipv6Header.ROUTING) {
        frame.routingHeader = offset;
      }
      next = frame.uint8(offset);
    }
    frame.protocol = next;
    frame.l4Offset = offset;
    frame.payloadOffset = offset;
  }

  /** The length of the extension header at an offset, or 0 where the chain ends. */
  private static int extensionLength(ParsedFrame frame, int type, int offset) {
    int held = frame.end() - offset;
    if (held < 8 || frame.has(type == Ipv6Header.FRAGMENT ? FRAGMENT : LATER_FRAGMENT)) {
      return 0;
    }
    int bytes = Ipv6Header.extensionBytes(type, frame.uint8(offset + 1));
    return bytes <= held ? bytes : 0;
  }

  private static void parseTransport(ParsedFrame frame, boolean quoted) {
    if (frame.has(LATER_FRAGMENT) && frame.firstPorts != Frame.NO_PORTS) {
      frame.kind |= PORTS;
      frame.laterPorts = (int) frame.firstPorts;
    }
    if (!frame.has(IP)
        || frame.has(LATER_FRAGMENT)
        || frame.l4Offset + LEAST_TRANSPORT_BYTES > frame.end()) {
      return;
    }
    if (frame.protocol == (frame.has(IPV4) ? Ip.ICMP : Ip.ICMPV6)) {
      parseIcmp(frame);
    } else if (frame.protocol == Ip.TCP) {
      if (quoted) {
        frame.kind |= TCP_HEADER | PORTS;
      } else {
        parseTcp(frame);
      }
    } else if (frame.protocol == Ip.UDP) {
      if (quoted) {
        frame.kind |= UDP_HEADER | PORTS;
      } else {
        parseUdp(frame);
      }
    }
  }

  private static void parseTcp(ParsedFrame frame) {
    int l4 = frame.l4Offset;
    if (l4 + TcpHeader.BYTES > frame.end()) {
      return;
    }
    int headerLength = TcpHeader.statedLength(frame);
    // A snap length may cut the options, but the datagram itself must hold them.
    if (headerLength >= TcpHeader.BYTES && l4 + headerLength <= frame.statedEnd) {
      frame.kind |= TCP_HEADER | PORTS;
      frame.payloadOffset = Math.min(l4 + headerLength, frame.length);
    }
  }

  private static void parseUdp(ParsedFrame frame) {
    int l4 = frame.l4Offset;
    int stated = frame.uint16(l4 + UdpHeader.LENGTH);
    int carried = frame.statedEnd - l4;
    if (!frame.has(FRAGMENT) && carried <= IpHeader.MAX_LENGTH) {
      if (stated < UdpHeader.BYTES || stated > carried) {
        return;
      }
      // Bytes past UDP's own length are outside its checksum, and count as padding.
      frame.statedEnd = l4 + stated;
    }
    frame.kind |= UDP_HEADER | PORTS;
    frame.payloadOffset = l4 + UdpHeader.BYTES;
  }

  private static void parseIcmp(ParsedFrame frame) {
    int type = frame.uint8(frame.l4Offset);
    boolean ipv4 = frame.has(IPV4);
    boolean hasId =
        frame.seesIcmpQueries
            ? IcmpHeader.isQueryType(type, ipv4) || IcmpHeader.isReplyType(type, ipv4)
            : type == IcmpHeader.echoRequest(ipv4) || type == IcmpHeader.echoReply(ipv4);
    frame.kind |=
        ICMP_HEADER | (hasId ? PORTS : 0) | (IcmpHeader.isErrorType(type, ipv4) ? ICMP_ERROR : 0);
    frame.payloadOffset = frame.l4Offset + IcmpHeader.BYTES;
  }
}
