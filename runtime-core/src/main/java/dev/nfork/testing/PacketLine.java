package dev.nfork.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.nfork.Arp;
import java.util.HexFormat;

/** A frame as one line of printable ASCII. */
final class PacketLine {
  /** The TCP flags as tcpdump writes them, lowest bit first. */
  private static final String FLAGS = "FSRP.UEW";

  private static final int SHOWN_PAYLOAD_BYTES = 32;

  private PacketLine() {}

  static String of(Dissection frame) {
    if (frame.length() < Dissection.ETHERNET_BYTES) {
      return "runt [" + HexFormat.of().formatHex(frame.payload()) + "]";
    }
    StringBuilder line = new StringBuilder();
    line.append(Wire.MAC_TEXT.formatHex(frame.srcMac())).append(" > ");
    line.append(Wire.MAC_TEXT.formatHex(frame.dstMac())).append(", ");
    for (int tag = Dissection.ETHERNET_BYTES; tag < frame.l3; tag += 4) {
      line.append("vlan ").append(frame.number(tag, 2) & 0xFFF).append(", ");
    }
    line.append(
        switch (frame.network) {
          case NONE -> "ethertype 0x" + HexFormat.of().toHexDigits((short) frame.etherType());
          case ARP -> arp(frame);
          case IPV4, IPV6 -> ip(frame);
        });
    line.append(", length ").append(frame.end() - frame.payloadStart).append(payload(frame));
    return WireChecksums.areValid(frame) ? line.toString() : line + ", bad checksum";
  }

  private static String arp(Dissection frame) {
    return frame.number(frame.l3 + 6, 2) == Arp.REQUEST
        ? "ARP who-has " + frame.dstIp() + " tell " + frame.srcIp()
        : "ARP reply from " + frame.srcIp() + " to " + frame.dstIp();
  }

  private static String ip(Dissection frame) {
    String hosts = frame.srcIp() + " > " + frame.dstIp();
    String carried =
        switch (frame.transport) {
          case TCP -> endpoints(frame) + ": " + tcp(frame);
          case UDP -> endpoints(frame) + ": UDP";
          case ICMP -> hosts + ": ICMP " + icmp(frame);
          case NONE -> hosts + ": protocol " + frame.protocol;
        };
    String fragment = ", fragment at " + frame.fragmentOffset + (frame.moreFragments ? "+" : "");
    return carried
        + (frame.isFragment() ? fragment : "")
        + ", ttl "
        + frame.number(frame.ttlOffset(), 1);
  }

  private static String endpoints(Dissection frame) {
    return frame.srcIp() + "." + frame.srcPort() + " > " + frame.dstIp() + "." + frame.dstPort();
  }

  private static String tcp(Dissection frame) {
    StringBuilder text = new StringBuilder("TCP [");
    for (int bit = 0; bit < FLAGS.length(); bit++) {
      if ((frame.tcpFlags() & (1 << bit)) != 0) {
        text.append(FLAGS.charAt(bit));
      }
    }
    text.append("], seq ").append(Integer.toUnsignedString(frame.tcpSequence()));
    return text + ", ack " + Integer.toUnsignedString(frame.tcpAcknowledgment());
  }

  private static String icmp(Dissection frame) {
    return frame.isEcho()
        ? "echo " + (frame.isIcmp(8, 128) ? "request" : "reply") + ", id " + frame.srcPort()
        : "type " + frame.number(frame.l4, 1) + ", code " + frame.number(frame.l4 + 1, 1);
  }

  private static String payload(Dissection frame) {
    byte[] payload = frame.payload();
    int shown = Math.min(payload.length, SHOWN_PAYLOAD_BYTES);
    String text = new String(payload, 0, shown, ISO_8859_1).replaceAll("[^ -~]", ".");
    return shown == 0 ? "" : " \"" + text + (shown < payload.length ? "\"..." : "\"");
  }
}
