package dev.nfork.examples.nat;

import dev.nfork.AddressBits;
import dev.nfork.Ip;
import dev.nfork.IpAddress;
import dev.nfork.Packet;

/** An IPv4 address and a port, or the id of an ICMP query. */
record Endpoint(@AddressBits int address, char port, byte protocol) {
  static Endpoint of(int address, int port, int protocol) {
    return new Endpoint(address, (char) port, (byte) protocol);
  }

  static Endpoint srcOf(Packet packet) {
    return of(packet.ipv4().srcBits(), packet.srcPort(), packet.ipv4().protocol());
  }

  static Endpoint dstOf(Packet packet) {
    return of(packet.ipv4().dstBits(), packet.dstPort(), packet.ipv4().protocol());
  }

  IpAddress ip() {
    return IpAddress.ipv4(address);
  }

  /** With another end, in the form of a static mapping. Only for the log. */
  @SuppressWarnings("HandlerAllocation")
  String asMappingOf(Endpoint inside) {
    String name = protocol == Ip.TCP ? "tcp" : protocol == Ip.UDP ? "udp" : "icmp";
    return name + " " + ip() + ":" + (int) port + "=" + inside.ip() + ":" + (int) inside.port;
  }
}
