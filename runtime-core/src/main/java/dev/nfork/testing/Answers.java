package dev.nfork.testing;

import dev.nfork.Arp;
import dev.nfork.Ip;
import dev.nfork.IpAddress;
import dev.nfork.Tcp;
import dev.nfork.testing.Dissection.Network;
import dev.nfork.testing.Dissection.Transport;

/** The frames that another host sends back. */
final class Answers {
  /** RFC 1812, section 4.3.2.3, less the IP and ICMP headers. */
  private static final int IPV4_QUOTE_BYTES = 576 - 20 - 8;

  /** RFC 4443, section 2.4, less the same. */
  private static final int IPV6_QUOTE_BYTES = 1280 - 40 - 8;

  private Answers() {}

  static byte[] reply(Dissection frame) {
    if (frame.network == Network.ARP) {
      byte[] asker = frame.srcMac();
      return Wire.join(
          ethernetBack(frame),
          Wire.arp(Arp.REPLY, answerer(frame), frame.dstIp(), asker, frame.srcIp()));
    }
    byte[] transport;
    if (frame.transport == Transport.TCP) {
      transport = acknowledge(frame);
    } else if (frame.transport == Transport.UDP) {
      transport = Wire.udp(/* srcPort= */ frame.dstPort(), /* dstPort= */ frame.srcPort());
    } else {
      frame.require(frame.isIcmp(8, 128), "TCP, UDP, ARP or an echo request");
      transport = frame.slice(frame.l4, frame.end());
      Wire.put(transport, 0, 1, frame.isIpv4() ? 0 : 129);
    }
    return Wire.ip(ethernetBack(frame), frame.dstIp(), frame.srcIp(), frame.protocol, transport);
  }

  static byte[] icmpError(Dissection frame, IpAddress from, int type, int code) {
    frame.require(frame.isIp(), "an IP packet");
    int most = frame.isIpv4() ? IPV4_QUOTE_BYTES : IPV6_QUOTE_BYTES;
    byte[] quote = frame.slice(frame.l3, Math.min(frame.end(), frame.l3 + most));
    return Wire.ip(
        ethernetBack(frame),
        from,
        frame.srcIp(),
        frame.isIpv4() ? Ip.ICMP : Ip.ICMPV6,
        Wire.join(Wire.icmp(type, code, 0, 0), quote));
  }

  private static byte[] acknowledge(Dissection frame) {
    int flags = frame.tcpFlags();
    int used = frame.statedEnd - frame.payloadStart + Integer.bitCount(flags & (Tcp.SYN | Tcp.FIN));
    boolean opens = (flags & (Tcp.SYN | Tcp.ACK)) == Tcp.SYN;
    return Wire.tcp(
        /* srcPort= */ frame.dstPort(),
        /* dstPort= */ frame.srcPort(),
        frame.tcpAcknowledgment(),
        frame.tcpSequence() + used,
        opens ? Tcp.SYN | Tcp.ACK : Tcp.ACK);
  }

  private static byte[] ethernetBack(Dissection frame) {
    return Wire.join(frame.srcMac(), answerer(frame), frame.slice(12, frame.l3));
  }

  /** A group address is never a source. */
  private static byte[] answerer(Dissection frame) {
    return (frame.dstMac()[0] & 1) == 0 ? frame.dstMac() : Wire.mac(Wire.DEFAULT_DST);
  }
}
