package dev.nfork.examples.vxlan;

import dev.nfork.InitHandler;
import dev.nfork.IpAddress;
import dev.nfork.NetworkFunction;
import dev.nfork.OrphanPacketHandler;
import dev.nfork.Packet;
import dev.nfork.Reassemble;
import dev.nfork.Setting;

/** Joins the Ethernet on lan to a remote one, through a VXLAN tunnel over wan (RFC 7348). */
@NetworkFunction(
    name = "vxlan",
    ports = {"lan", "wan"})
@Reassemble(ports = "wan")
public abstract class Vxlan {
  private static final int LAN = 0;
  private static final int WAN = 1;

  // Section 5.
  private static final int HEADER_BYTES = 8;
  private static final int HAS_VNI = 0x08;
  private static final int VNI_WORD = 4;
  private static final int DYNAMIC_PORTS = 0xC000;

  /** What fits one datagram, behind the longest outer headers. */
  private static final int MAX_FRAME_BYTES = 0xFFFF - 70;

  /** This end's address. */
  @Setting(value = "192.0.2.1", addressOf = "wan")
  abstract IpAddress local();

  /** The other end's address. */
  @Setting("192.0.2.2")
  abstract IpAddress remote();

  /** The network identifier. */
  @Setting("1")
  abstract int vni();

  /** The UDP port of both ends. */
  @Setting("4789")
  abstract int udpPort();

  @InitHandler
  void check() {
    if (local().isIpv4() != remote().isIpv4()) {
      throw new IllegalArgumentException(
          "local=" + local() + " and remote=" + remote() + " must be of one IP version");
    } else if (vni() < 0 || vni() >= 1 << 24) {
      throw new IllegalArgumentException("vni must be 0 to 16777215, not " + vni());
    } else if (udpPort() < 1 || udpPort() > 0xFFFF) {
      throw new IllegalArgumentException("udpPort must be 1 to 65535, not " + udpPort());
    }
  }

  @OrphanPacketHandler
  void frame(Packet packet) {
    if (packet.inPort() == LAN) {
      enter(packet);
    } else {
      leave(packet);
    }
  }

  private void enter(Packet packet) {
    if (packet.length() > MAX_FRAME_BYTES) {
      packet.drop("too-big");
      return;
    }
    // The source port lets routers spread the flows over their paths.
    int srcPort = DYNAMIC_PORTS | (packet.flowHash() & 0xFFFF);
    packet.encapsulateFrameInUdp(local(), srcPort, remote(), udpPort(), HEADER_BYTES);
    packet.payload().setUint8(0, HAS_VNI);
    packet.payload().setInt(VNI_WORD, vni() << 8);
    packet.send(WAN);
  }

  private void leave(Packet packet) {
    if (!packet.isUdp() || packet.dstPort() != udpPort() || !packet.ip().dst().equals(local())) {
      packet.drop("not-vxlan");
    } else if (!packet.ip().src().equals(remote())) {
      packet.drop("unknown-peer");
    } else if (packet.payload().length() < HEADER_BYTES
        || (packet.payload().getUint8(0) & HAS_VNI) == 0) {
      packet.drop("malformed");
    } else if (packet.payload().getInt(VNI_WORD) >>> 8 != vni()) {
      packet.drop("other-vni");
    } else if (packet.decapsulateFrame(HEADER_BYTES)) {
      packet.send(LAN);
    } else {
      packet.drop("malformed");
    }
  }
}
