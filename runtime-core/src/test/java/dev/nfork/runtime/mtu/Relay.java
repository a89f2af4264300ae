package dev.nfork.runtime.mtu;

import dev.nfork.Context;
import dev.nfork.Ip;
import dev.nfork.IpAddress;
import dev.nfork.NetworkFunction;
import dev.nfork.OrphanPacketHandler;
import dev.nfork.Packet;
import dev.nfork.Setting;

/** Passes packets on in one of the ways in which NFs do, with no thought of their length. */
@NetworkFunction(
    name = "test-relay",
    ports = {"dmz", "lan", "wan"},
    unwrap = true)
abstract class Relay {
  static final int LAN = 1;
  static final int WAN = 2;

  enum Way {
    BRIDGE,
    FLOOD,
    ROUTE,
    TRANSLATE,
    TUNNEL4,
    TUNNEL6,
    OVERLAY,
    ANSWER,
    FAIL
  }

  @Setting("route")
  abstract Way way();

  /** With 0, the runtime is left to it. */
  @Setting("0")
  abstract int within();

  @OrphanPacketHandler
  void relay(Packet packet, Context context) {
    int inner = packet.isIpv4() ? Ip.IPV4_IN_IP : Ip.IPV6_IN_IP;
    switch (way()) {
      case BRIDGE, FLOOD, FAIL -> context.count("wan-mtu", context.mtu(WAN));
      case ROUTE -> packet.ip().setTtl(packet.ip().ttl() - 1);
      case TRANSLATE -> {
        packet.ip().setSrc(IpAddress.parse("203.0.113.1"));
        packet.setSrcPort(40_000);
      }
      case TUNNEL4 ->
          packet.encapsulate(IpAddress.parse("192.0.2.1"), IpAddress.parse("192.0.2.2"), inner, 0);
      case TUNNEL6 ->
          packet.encapsulate(IpAddress.parse("fd00::1"), IpAddress.parse("fd00::2"), inner, 0);
      case OVERLAY ->
          packet.encapsulateFrameInUdp(
              IpAddress.parse("192.0.2.1"), 1, IpAddress.parse("192.0.2.2"), 2, 8);
      case ANSWER -> {
        IpAddress asker = packet.ip().src();
        packet.ip().setSrc(packet.ip().dst());
        packet.ip().setDst(asker);
        packet.resizePayload(1900);
      }
    }
    if (way() == Way.FLOOD) {
      packet.flood();
    } else if (within() == 0) {
      packet.send(WAN);
    } else {
      context.sendWithin(packet, WAN, within(), IpAddress.parse("10.0.0.254"));
    }
    if (way() == Way.FAIL) {
      throw new IllegalStateException("a failure that the test wants");
    }
  }
}
