package dev.nfork.internal.packet;

import dev.nfork.Ethernet;
import dev.nfork.Ip;
import dev.nfork.IpAddress;
import dev.nfork.internal.memory.Memory;

/**
 * Tunnels that carry a whole frame, or run over UDP. An address is taken apart at once, so that the
 * caller's is never allocated.
 */
final class Overlays {
  /** Those of a frame up to the checksum of TCP over IPv6, behind two tags. */
  private static final int TELLING_BYTES = 80;

  private static final int ECN_BITS = 0b11;

  private Overlays() {}

  /**
   * Puts Ethernet, IP and zeros before a frame. As in Linux, "don't fragment" is clear: the frame's
   * sender would never hear of an error from the path. So is ECN (RFC 6040, section 4.3).
   */
  static void wrapFrame(
      PacketBuffer frame, IpAddress src, IpAddress dst, int protocol, int headerBytes) {
    if (src.isIpv4() != dst.isIpv4()) {
      throw Misuse.mixedVersions();
    }
    Misuse.checkField(protocol, 0xFF, "a protocol");
    if (src.isIpv4()) {
      inIpv4(frame, (int) src.low(), (int) dst.low(), protocol, headerBytes);
    } else {
      inIpv6(frame, src.high(), src.low(), dst.high(), dst.low(), protocol, headerBytes);
    }
  }

  private static void inIpv4(PacketBuffer frame, int src, int dst, int protocol, int headerBytes) {
    int id = identification(frame);
    int total = makeRoom(frame, Ipv4Header.BYTES, headerBytes, Ethernet.TYPE_IPV4);
    Tunnels.writeIpv4(frame.address + EthernetHeader.BYTES, 0, total, id, 0, protocol, src, dst);
    frame.parse();
  }

  private static void inIpv6(
      PacketBuffer frame,
      long srcHigh,
      long srcLow,
      long dstHigh,
      long dstLow,
      int protocol,
      int headerBytes) {
    int total = makeRoom(frame, Ipv6Header.BYTES, headerBytes, Ethernet.TYPE_IPV6);
    int l3 = EthernetHeader.BYTES;
    frame.put8(l3, 0x60);
    frame.put32(
        l3 + Ipv6Header.PAYLOAD_LENGTH,
        (total - Ipv6Header.BYTES) << 16 | protocol << 8 | Tunnels.TTL);
    frame.put64(l3 + Ipv6Header.SRC, srcHigh);
    frame.put64(l3 + Ipv6Header.SRC + Long.BYTES, srcLow);
    frame.put64(l3 + Ipv6Header.DST, dstHigh);
    frame.put64(l3 + Ipv6Header.DST + Long.BYTES, dstLow);
    frame.parse();
  }

  /** Returns the length of the outer datagram. */
  private static int makeRoom(PacketBuffer frame, int ipBytes, int headerBytes, int etherType) {
    Misuse.checkBytes(headerBytes, IpHeader.MAX_LENGTH - ipBytes - frame.length);
    frame.extendFront(EthernetHeader.BYTES + ipBytes + headerBytes);
    frame.put16(EthernetHeader.TYPE, etherType);
    return frame.length - EthernetHeader.BYTES;
  }

  /** A hash of the frame's headers, so that datagrams on their way seldom share one (RFC 6864). */
  private static int identification(PacketBuffer frame) {
    long hash = frame.length;
    int end = Math.min(frame.length, TELLING_BYTES);
    for (int at = 0; at < end; at += Long.BYTES) {
      long word = Memory.getLong(frame.address + Math.max(0, Math.min(at, end - Long.BYTES)));
      hash = (Long.rotateLeft(hash, 32) ^ word) * 0x9E3779B97F4A7C15L;
    }
    return (int) (hash >>> 48);
  }

  /** Checks the arguments of a tunnel over UDP, and returns how many bytes follow its IP header. */
  static int withUdpHeader(int srcPort, int dstPort, int headerBytes) {
    Misuse.checkField(srcPort, 0xFFFF, "a port");
    Misuse.checkField(dstPort, 0xFFFF, "a port");
    Misuse.checkBytes(headerBytes, IpHeader.MAX_LENGTH);
    return UdpHeader.BYTES + headerBytes;
  }

  /** Fills in the zeros after a new IP header. Only IPv6 needs a checksum (RFC 8200, 8.1). */
  static void writeUdp(PacketBuffer frame, int srcPort, int dstPort) {
    int l4 = frame.l4Offset;
    frame.put32(l4, srcPort << 16 | dstPort);
    frame.put16(l4 + UdpHeader.LENGTH, frame.statedEnd - l4);
    frame.parse();
    if (frame.isIpv6()) {
      Checksums.computeTransport(frame);
    }
  }

  static boolean unwrapFrame(PacketBuffer frame, int headerBytes) {
    frame.require(ParsedFrame.IP);
    Misuse.checkBytes(headerBytes, IpHeader.MAX_LENGTH);
    int inner = frame.payloadOffset + headerBytes;
    if (frame.isFragment()
        || frame.isCut()
        || (frame.protocol == Ip.UDP && !frame.isUdp())
        || inner + EthernetHeader.BYTES > frame.end()) {
      return false;
    }
    int outerClass = frame.trafficClass();
    frame.length = frame.end();
    frame.cutFront(inner);
    frame.parse();
    passOnCongestion(frame, outerClass);
    return true;
  }

  static boolean unwrapFromUdp(PacketBuffer frame, int headerBytes) {
    frame.require(ParsedFrame.UDP_HEADER);
    Misuse.checkBytes(headerBytes, IpHeader.MAX_LENGTH - UdpHeader.BYTES);
    int outerClass = frame.trafficClass();
    boolean isDone = Tunnels.unwrap(frame, UdpHeader.BYTES + headerBytes);
    if (isDone) {
      passOnCongestion(frame, outerClass);
    }
    return isDone;
  }

  /** RFC 6040, section 4.2. */
  private static void passOnCongestion(PacketBuffer inner, int outerClass) {
    if ((outerClass & ECN_BITS) == ECN_BITS
        && inner.isIp()
        && (inner.trafficClass() & ECN_BITS) != 0) {
      inner.setTrafficClass(inner.trafficClass() | ECN_BITS);
    }
  }
}
