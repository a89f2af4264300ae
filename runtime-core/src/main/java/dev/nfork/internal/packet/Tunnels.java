package dev.nfork.internal.packet;

import dev.nfork.Ethernet;
import dev.nfork.internal.memory.Memory;

/** Adds and removes an outer IP header. The Ethernet header and its tags move to stay in front. */
final class Tunnels {
  static final int TTL = 64;

  private static final int DONT_FRAGMENT = 0x4000;

  private Tunnels() {}

  static void inIpv4(PacketBuffer frame, int src, int dst, int protocol, int headerBytes) {
    frame.require(ParsedFrame.IP);
    if (frame.has(ParsedFrame.PLAIN)) {
      inIpv4(frame, ParsedFrame.PLAIN_L3, /* ipv4= */ true, src, dst, protocol, headerBytes);
    } else {
      inIpv4(frame, frame.l3Offset, frame.has(ParsedFrame.IPV4), src, dst, protocol, headerBytes);
    }
  }

  /** For a plain frame the first two are constants, and the JIT makes a short way of this. */
  private static void inIpv4(
      PacketBuffer frame, int l3, boolean ipv4, int src, int dst, int protocol, int headerBytes) {
    int trafficClass = ipv4 ? frame.uint8(l3 + 1) : frame.ip().trafficClass();
    int flags = ipv4 ? frame.uint16(l3 + Ipv4Header.FRAGMENTATION) & DONT_FRAGMENT : DONT_FRAGMENT;
    // Outer datagrams from different inner sources should not share an identification.
    int id =
        flags != 0
            ? 0
            : Checksums.fold(
                frame.uint16(l3 + Ipv4Header.IDENTIFICATION)
                    + frame.uint16(l3 + Ipv4Header.CHECKSUM));
    int total = makeRoom(frame, l3, Ipv4Header.BYTES, protocol, headerBytes, Ethernet.TYPE_IPV4);
    writeIpv4(frame.address + l3, trafficClass, total, id, flags, protocol, src, dst);
    if (Parser.isOpaque(protocol)) {
      // What the parser would find, without its work.
      frame.kind = ParsedFrame.IPV4;
      frame.etherType = Ethernet.TYPE_IPV4;
      frame.protocol = protocol;
      frame.l4Offset = l3 + Ipv4Header.BYTES;
      frame.payloadOffset = l3 + Ipv4Header.BYTES;
      frame.statedEnd = l3 + total;
    } else {
      frame.parse();
    }
  }

  static void writeIpv4(
      long header, int trafficClass, int total, int id, int flags, int protocol, int src, int dst) {
    int first = 0x4500 | trafficClass;
    int ttlAndProtocol = TTL << 8 | protocol;
    int sum =
        first + total + id + flags + ttlAndProtocol + Checksums.halves(src) + Checksums.halves(dst);
    Memory.putLongBigEndian(
        header, (long) (first << 16 | total) << 32 | Integer.toUnsignedLong(id << 16 | flags));
    Memory.putIntBigEndian(
        header + Ipv4Header.TTL, ttlAndProtocol << 16 | (Checksums.fold(sum) ^ 0xFFFF));
    Memory.putLongBigEndian(
        header + Ipv4Header.SRC, (long) src << 32 | Integer.toUnsignedLong(dst));
  }

  /** Leaves the addresses 0. */
  static void inIpv6(PacketBuffer frame, int protocol, int headerBytes) {
    int l3 = frame.l3Offset;
    int trafficClass = frame.ip().trafficClass();
    int total = makeRoom(frame, l3, Ipv6Header.BYTES, protocol, headerBytes, Ethernet.TYPE_IPV6);
    frame.zero(l3, Ipv6Header.BYTES);
    frame.put32(l3, 6 << 28 | trafficClass << 20);
    frame.put32(
        l3 + Ipv6Header.PAYLOAD_LENGTH, (total - Ipv6Header.BYTES) << 16 | protocol << 8 | TTL);
    frame.parse();
  }

  /** Returns the length of the outer datagram. Its IP header is ready to be written. */
  private static int makeRoom(
      PacketBuffer frame, int l3, int ipBytes, int protocol, int headerBytes, int etherType) {
    requireBare(frame);
    Misuse.checkField(protocol, 0xFF, "a protocol");
    int inner = frame.totalLength();
    Misuse.checkBytes(headerBytes, IpHeader.MAX_LENGTH - ipBytes - inner);
    int added = ipBytes + headerBytes;
    frame.length = Math.min(frame.length, l3 + inner);
    frame.moveStartBack(added);
    moveLinkHeader(frame, added, 0, l3, etherType);
    if (headerBytes > 0) {
      frame.zero(l3 + ipBytes, headerBytes);
    }
    return added + inner;
  }

  static boolean unwrap(PacketBuffer frame, int headerBytes) {
    frame.require(ParsedFrame.IP);
    requireBare(frame);
    Misuse.checkBytes(headerBytes, IpHeader.MAX_LENGTH);
    int l3 = frame.l3Offset;
    int inner = frame.l4Offset + headerBytes;
    int version = inner + Ipv4Header.BYTES <= frame.end() ? frame.uint8(inner) >> 4 : 0;
    if (frame.has(ParsedFrame.FRAGMENT)
        || !(version == 4 || (version == 6 && inner + Ipv6Header.BYTES <= frame.end()))) {
      return false;
    }
    frame.length = frame.end();
    moveLinkHeader(
        frame, 0, inner - l3, l3, version == 4 ? Ethernet.TYPE_IPV4 : Ethernet.TYPE_IPV6);
    frame.cutFront(inner - l3);
    frame.parse();
    return true;
  }

  /** Wrappers name the IP version each in its own way. */
  private static void requireBare(PacketBuffer frame) {
    if (frame.isWrapped()) {
      throw new IllegalStateException(
          "a packet inside a link-layer wrapper, such as PPPoE, cannot enter or leave a tunnel");
    }
  }

  /**
   * The two places are at least an IP header apart, so they do not overlap but for the EtherType.
   */
  private static void moveLinkHeader(
      PacketBuffer frame, int from, int to, int bytes, int etherType) {
    frame.willWrite(Math.max(from, to) + bytes);
    long source = frame.address + from;
    long target = frame.address + to;
    Memory.putLong(target, Memory.getLong(source));
    Memory.putInt(target + 8, Memory.getInt(source + 8));
    for (int tag = EthernetHeader.TYPE;
        tag < bytes - Short.BYTES;
        tag += EthernetHeader.TAG_BYTES) {
      Memory.putInt(target + tag, Memory.getInt(source + tag));
    }
    Memory.putUint16BigEndian(target + bytes - Short.BYTES, etherType);
  }
}
