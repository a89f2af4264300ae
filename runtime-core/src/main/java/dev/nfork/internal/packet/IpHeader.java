package dev.nfork.internal.packet;

import static dev.nfork.internal.packet.ParsedFrame.IPV4;

import dev.nfork.Ip;
import dev.nfork.IpAddress;

/**
 * A frame's IP header, of either version. One class serves both so that an {@link IpAddress} is
 * made at one place only, where escape analysis can remove it even on mixed traffic. For the same
 * reason, methods that take or return one only pack and unpack it.
 */
sealed class IpHeader implements Ip permits Ipv4Header, Ipv6Header {
  /** The most that a length field can state. */
  static final int MAX_LENGTH = 0xFFFF;

  private static final long IPV4_MAPPED = IpAddress.ipv4(0).low();

  final UndoableFrame frame;

  IpHeader(UndoableFrame frame) {
    this.frame = frame;
  }

  @Override
  public final IpAddress src() {
    return new IpAddress(high(Ipv6Header.SRC), low(Ipv4Header.SRC, Ipv6Header.SRC));
  }

  @Override
  public final IpAddress dst() {
    return new IpAddress(high(Ipv6Header.DST), low(Ipv4Header.DST, Ipv6Header.DST));
  }

  @Override
  public final void setSrc(IpAddress address) {
    setAddress(Ipv4Header.SRC, Ipv6Header.SRC, address.high(), address.low());
  }

  @Override
  public final void setDst(IpAddress address) {
    setAddress(Ipv4Header.DST, Ipv6Header.DST, address.high(), address.low());
  }

  @Override
  public final int protocol() {
    frame.require(ParsedFrame.IP);
    return frame.protocol;
  }

  @Override
  public final int ttl() {
    return frame.uint8(offset() + (frame.has(IPV4) ? Ipv4Header.TTL : Ipv6Header.HOP_LIMIT));
  }

  @Override
  public final void setTtl(int ttl) {
    Misuse.checkField(ttl, 0xFF, "a time to live");
    if (frame.has(ParsedFrame.PLAIN)) {
      PlainRewrites.setTtl(frame, ttl);
    } else if (frame.has(IPV4)) {
      Checksums.setIpv4Word(frame, offset() + Ipv4Header.TTL, ttl << 8 | frame.protocol);
    } else {
      frame.put8(offset() + Ipv6Header.HOP_LIMIT, ttl);
    }
  }

  @Override
  public final int trafficClass() {
    return (frame.uint16(offset()) >> (frame.has(IPV4) ? 0 : 4)) & 0xFF;
  }

  @Override
  public final void setTrafficClass(int trafficClass) {
    Misuse.checkField(trafficClass, 0xFF, "a traffic class");
    int word = frame.uint16(offset());
    if (frame.has(IPV4)) {
      Checksums.setIpv4Word(frame, offset(), (word & 0xFF00) | trafficClass);
    } else {
      frame.put16(offset(), (word & 0xF00F) | trafficClass << 4);
    }
  }

  @Override
  public final int offset() {
    frame.require(ParsedFrame.IP);
    return frame.l3Offset;
  }

  @Override
  public final int headerLength() {
    return frame.l4Offset - offset();
  }

  @Override
  public final int totalLength() {
    frame.require(ParsedFrame.IP);
    return Parser.datagramLength(frame, frame.has(IPV4));
  }

  @Override
  public final boolean isFragment() {
    return frame.has(ParsedFrame.FRAGMENT);
  }

  @Override
  public final int fragmentOffset() {
    return frame.has(IPV4)
        ? (fragmentation() & Ipv4Header.OFFSET_BITS) * 8
        : fragmentation() & Ipv6Header.OFFSET_BITS;
  }

  @Override
  public final boolean moreFragments() {
    return (fragmentation() & (frame.has(IPV4) ? Ipv4Header.MORE_BIT : Ipv6Header.MORE_BIT)) != 0;
  }

  @Override
  public final int identification() {
    int l3 = offset();
    if (frame.has(IPV4)) {
      return frame.uint16(l3 + Ipv4Header.IDENTIFICATION);
    }
    int header = frame.fragmentHeader;
    return header == 0 ? 0 : frame.int32(header + Ipv6Header.IDENTIFICATION);
  }

  final void setIpv4Address(int field, int bits) {
    if (frame.has(ParsedFrame.PLAIN)) {
      PlainRewrites.setAddress(frame, field, bits);
      return;
    }
    frame.require(IPV4);
    int offset = frame.l3Offset + field;
    int change = Checksums.change32(frame.int32(offset), bits);
    frame.put32(offset, bits);
    Checksums.adjustIpv4(frame, change);
    if (field == Ipv4Header.SRC
        || headerLength() == Ipv4Header.BYTES
        || PseudoHeader.ipv4Destination(frame) == offset) {
      Checksums.adjustPseudoHeader(frame, change);
    }
  }

  private int fragmentation() {
    int l3 = offset();
    if (frame.has(IPV4)) {
      return frame.uint16(l3 + Ipv4Header.FRAGMENTATION);
    }
    int header = frame.fragmentHeader;
    return header == 0 ? 0 : frame.uint16(header + Ipv6Header.FRAGMENTATION);
  }

  private long high(int ipv6Field) {
    return frame.has(IPV4) ? 0 : frame.int64(offset() + ipv6Field);
  }

  private long low(int ipv4Field, int ipv6Field) {
    return frame.has(IPV4)
        ? IPV4_MAPPED | Integer.toUnsignedLong(frame.int32(frame.l3Offset + ipv4Field))
        : frame.int64(offset() + ipv6Field + Long.BYTES);
  }

  private void setAddress(int ipv4Field, int ipv6Field, long high, long low) {
    if (high == 0 && low >>> 32 == IPV4_MAPPED >>> 32) {
      setIpv4Address(ipv4Field, (int) low);
    } else {
      setIpv6Address(ipv6Field, high, low);
    }
  }

  private void setIpv6Address(int field, long high, long low) {
    frame.require(ParsedFrame.IPV6);
    int offset = frame.l3Offset + field;
    boolean routed = field == Ipv6Header.DST && frame.routingHeader != 0;
    int routedBefore = routed ? PseudoHeader.destinationSum(frame) : 0;
    int change =
        Checksums.change64(frame.int64(offset), high)
            + Checksums.change64(frame.int64(offset + Long.BYTES), low);
    frame.put64(offset, high);
    frame.put64(offset + Long.BYTES, low);
    Checksums.adjustPseudoHeader(
        frame,
        routed ? Checksums.change16(routedBefore, PseudoHeader.destinationSum(frame)) : change);
  }
}
